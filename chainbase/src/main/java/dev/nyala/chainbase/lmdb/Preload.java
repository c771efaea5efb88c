package dev.nyala.chainbase.lmdb;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.sun.management.OperatingSystemMXBean;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.Threads;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/**
 * Brings a state file that fits in memory into the system's cache, on a thread of its own. After a
 * reboot, the chain would otherwise wait for the disk at each row that it meets, a page at a time.
 */
public final class Preload implements AutoCloseable {
  /** A smaller file is soon read anyway. */
  private static final long FILE_BYTES_MIN = 32 << 20;

  private static final long STRETCH_BYTES = 8 << 20;

  private volatile boolean isClosed;
  private CompletableFuture<Void> ended = CompletableFuture.completedFuture(null);

  Preload() {}

  /** Starts on the store in a folder, if there is one. */
  public static Preload start(Path folder) {
    var preload = new Preload();
    Path file = folder.resolve(FolderClaim.DATA_FILE);
    if (Files.exists(file)
        && StorageException.getting(file, () -> Files.size(file)) >= FILE_BYTES_MIN) {
      preload.ended =
          CompletableFuture.runAsync(
              () -> preload.run(file), job -> Threads.named("preload").newThread(job).start());
    }
    return preload;
  }

  /** Waits for the stretch at hand, so that the file may be replaced or cut afterwards. */
  @Override
  public void close() {
    isClosed = true;
    ended.join();
  }

  /** Returns how many bytes are now in the cache: none, if there are more than {@code room}. */
  @CanIgnoreReturnValue
  long load(Path file, long room) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      long size = channel.size();
      long loaded = 0;
      while (size <= room && loaded < size && !isClosed) {
        try (Arena arena = Arena.ofConfined()) {
          long length = Math.min(STRETCH_BYTES, size - loaded);
          MemorySegment stretch = channel.map(FileChannel.MapMode.READ_ONLY, loaded, length, arena);
          if (!stretch.isLoaded()) {
            stretch.load();
          }
          loaded += length;
        }
      }
      return loaded;
    }
  }

  private void run(Path file) {
    long memory =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    try {
      // The logs and other programs need the cache too.
      load(file, (memory - Runtime.getRuntime().maxMemory()) * 3 / 4);
    } catch (IOException _) {
      // It only saves time. If the file cannot be read, the store says so.
    }
  }
}
