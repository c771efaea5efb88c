package dev.nyala.chainbase.lmdb;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.nyala.chainbase.StoreException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The sole use of a state folder, and a note of how long its data file was after the last commit.
 * LMDB never shortens the file, and would crash the process on one that a bad copy had cut.
 */
final class FolderClaim implements AutoCloseable {
  static final String DATA_FILE = "data.mdb";

  private static final String SCRATCH_PREFIX = "scratch-";
  private static final long NEARLY_FULL_BYTES = 1 << 20;

  private final Path folder;
  private final Path dataFile;
  private final FileChannel note;

  FolderClaim(Path folder) {
    this.folder = folder;
    this.dataFile = folder.resolve(DATA_FILE);
    try {
      Files.createDirectories(folder);
      note = FileChannel.open(folder.resolve("data.size"), CREATE, READ, WRITE);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /** Takes the folder and clears up after a crash, or refuses it if it is in use or was cut. */
  void acquire() {
    try {
      if (!tryLock()) {
        throw new StoreException(folder + " is in use. Stop the node that has it open.");
      }
      try (var leftOver = Files.newDirectoryStream(folder, SCRATCH_PREFIX + "*")) {
        for (Path scratch : leftOver) {
          delete(scratch);
        }
      }
      ByteBuffer expected = ByteBuffer.allocate(Long.BYTES);
      if (!Files.exists(dataFile)) {
        note.truncate(0);
      } else if (note.read(expected, 0) == Long.BYTES && dataSize() < expected.getLong(0)) {
        throw new StoreException(
            "%s is cut: it has %d bytes of %d. Copy it again, or delete the state folder and start"
                    .formatted(dataFile, dataSize(), expected.getLong(0))
                + " from a snapshot or replay.");
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /**
   * LMDB maps its lock file and would leave it sparse, so that on a full disk the next reader ended
   * the process with SIGBUS. Call it while the store is not open: LMDB then sets the file up anew.
   */
  void allocateLockFile(int bytes) {
    try (FileChannel lock = FileChannel.open(folder.resolve("lock.mdb"), CREATE, WRITE)) {
      for (ByteBuffer zeros = ByteBuffer.allocate(bytes); zeros.hasRemaining(); ) {
        lock.write(zeros);
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /** LMDB reports a write that a full disk cut short as an error of input or output. */
  StoreException explain(StoreException failedCommit) {
    return folder.toFile().getUsableSpace() < NEARLY_FULL_BYTES
        ? unusable(new IOException("No space left on device", failedCommit))
        : failedCommit;
  }

  Path newScratchFolder() {
    try {
      return Files.createTempDirectory(folder, SCRATCH_PREFIX);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /** Replaces the data file with one that is no shorter. */
  void takeDataFileOf(FolderClaim other) {
    try {
      Files.move(other.dataFile, dataFile, ATOMIC_MOVE);
      try (FileChannel names = FileChannel.open(folder, READ)) {
        names.force(true);
      }
    } catch (IOException e) {
      throw unusable(e);
    }
    noteDataSize();
  }

  void deleteFolder() {
    try {
      delete(folder);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  void noteDataSize() {
    try {
      note.write(ByteBuffer.allocate(Long.BYTES).putLong(0, dataSize()), 0);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  long dataSize() {
    try {
      return Files.size(dataFile);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  @Override
  public void close() {
    try {
      note.close();
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  static void delete(Path scratch) throws IOException {
    try (var files = Files.newDirectoryStream(scratch)) {
      for (Path file : files) {
        Files.delete(file);
      }
    }
    Files.delete(scratch);
  }

  private boolean tryLock() throws IOException {
    try {
      return note.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  private StoreException unusable(IOException cause) {
    return unusable(folder, cause);
  }

  static StoreException unusable(Path folder, IOException cause) {
    return new StoreException(
        "Cannot use the state folder %s (%s). Check its permissions and free space."
            .formatted(folder, cause),
        cause);
  }
}
