package dev.nyala.node.storage;

import dev.nyala.platform.files.StorageException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Keeps a second node, or a tool, out of a folder. The system releases it when the process ends,
 * however that happens.
 */
public final class FolderLock implements AutoCloseable {
  private static final String NAME = "nyala.lock";

  private final Path file;
  private final FileChannel channel;

  private FolderLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  public static FolderLock on(Path folder) {
    Path file = folder.resolve(NAME);
    return StorageException.getting(
        file,
        () -> {
          Files.createDirectories(folder);
          FileChannel channel =
              FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
          if (!tryLock(channel)) {
            channel.close();
            throw new StorageException(
                folder,
                "is in use by another node or tool. Stop that first, or choose another folder.");
          }
          return new FolderLock(file, channel);
        });
  }

  /** nodeos holds a lock on its state file while it runs. */
  static void requireNodeosStopped(Path stateFile) {
    if (!Files.isWritable(stateFile)) {
      return;
    }
    StorageException.running(
        stateFile,
        () -> {
          try (FileChannel channel = FileChannel.open(stateFile, StandardOpenOption.WRITE)) {
            if (!tryLock(channel)) {
              throw new StorageException(stateFile, "is in use by nodeos. Stop it first.");
            }
          }
        });
  }

  static boolean isLockFile(Path file) {
    return file.endsWith(NAME);
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException _) {
      return false;
    }
  }

  @Override
  public void close() {
    StorageException.running(file, channel::close);
  }
}
