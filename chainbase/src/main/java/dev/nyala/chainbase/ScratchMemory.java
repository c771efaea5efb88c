package dev.nyala.chainbase;

import static java.nio.channels.FileChannel.MapMode.READ_ONLY;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Room for payloads that do not fit the heap, in mapped files that have no name. The system can
 * page them out, and a file goes when the collector finds nothing in it to be used. Thread-safe.
 */
public final class ScratchMemory {
  /** A smaller payload would save little more than it takes to say where it went. */
  public static final int PAYLOAD_BYTES_MIN = 256;

  private static final long FILE_BYTES = 16 << 20;

  /** The collector feels no need to free files, so it is asked to when there are this many. */
  private static final int FILES_UNCOLLECTED = 256;

  private final Path folder;
  private final long heapBudget;
  private final List<WeakReference<MemorySegment.Scope>> files = new ArrayList<>();
  private int collectAt = FILES_UNCOLLECTED;

  /** The file that is being filled, and the mapping of what is left of it. */
  private @Nullable FileChannel newest;

  private MemorySegment room = MemorySegment.NULL;

  /** Makes no file until one is needed. */
  public ScratchMemory(Path folder, long heapBudget) {
    this.folder = folder;
    this.heapBudget = heapBudget;
  }

  /** Returns the bytes of one kind of payload that a block may hold on the heap. */
  public long heapBudget() {
    return heapBudget;
  }

  /**
   * Returns a copy that lasts as long as it is reachable.
   *
   * @throws StoreException if the disk has no room
   */
  public synchronized MemorySegment copyOf(MemorySegment payload) {
    long size = payload.byteSize();
    try {
      FileChannel file = newest == null || room.byteSize() < size ? newFile(size) : newest;
      // Not through the mapping, which has no way to report a full disk.
      for (ByteBuffer rest = payload.asByteBuffer(); rest.hasRemaining(); ) {
        file.write(rest);
      }
    } catch (IOException e) {
      throw new StoreException(
          "A transaction's data could not be put aside in "
              + folder
              + ": "
              + e.getMessage()
              + ". Make room there, and start the node again.",
          e);
    }
    MemorySegment copy = room.asSlice(0, size);
    room = room.asSlice(size);
    return copy;
  }

  private void collectIfDue() {
    files.removeIf(file -> file.refersTo(null));
    if (files.size() >= collectAt) {
      System.gc();
      files.removeIf(file -> file.refersTo(null));
      collectAt = Integer.MAX_VALUE;
    }
    collectAt = Math.clamp(2L * files.size(), FILES_UNCOLLECTED, collectAt);
  }

  private FileChannel newFile(long leastBytes) throws IOException {
    if (newest != null) {
      newest.close();
    }
    collectIfDue();
    Path name = Files.createTempFile(folder, "scratch", "");
    FileChannel file = FileChannel.open(name, READ, WRITE, DELETE_ON_CLOSE);
    newest = file;
    room = file.map(READ_ONLY, 0, Math.max(leastBytes, FILE_BYTES), Arena.ofAuto());
    files.add(new WeakReference<>(room.scope()));
    return file;
  }
}
