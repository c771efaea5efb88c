package dev.nyala.platform.files;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * A file is damaged, foreign or out of reach. It stops a node, and is never a verdict on a block.
 */
public final class StorageException extends RuntimeException {
  /** File work that may fail. */
  public interface Work<T> {
    T get() throws IOException;
  }

  /** File work that may fail, and has no result. */
  public interface Task {
    void run() throws IOException;
  }

  /** A failure of file work whose message already names the file and says what to do. */
  public static class Explained extends IOException {
    protected Explained(Path file, String problem) {
      super(file + " " + problem);
    }
  }

  /** The problem completes a sentence about the file, and says what to do. */
  public StorageException(Path file, String problem) {
    super(file + " " + problem);
  }

  public StorageException(Path file, IOException cause) {
    super(describe(file, cause), cause);
  }

  public static <T> T getting(Path file, Work<T> work) {
    try {
      return work.get();
    } catch (IOException cause) {
      throw new StorageException(file, cause);
    }
  }

  public static void running(Path file, Task task) {
    try {
      task.run();
    } catch (IOException cause) {
      throw new StorageException(file, cause);
    }
  }

  private static String describe(Path file, IOException cause) {
    return switch (cause) {
      case Explained explained -> String.valueOf(explained.getMessage());
      case NoSuchFileException missing -> missing.getFile() + " does not exist. Check the path.";
      case AccessDeniedException denied ->
          denied.getFile() + " is closed to this user. Check its owner and permissions.";
      default ->
          file
              + " could not be read or written ("
              + cause
              + "). Check the disk and its free space.";
    };
  }
}
