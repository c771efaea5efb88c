package dev.nyala.blocklog.layout;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.nyala.platform.files.DurableFiles;
import java.io.IOException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The names of a log file and its index. The index is always handled first, so that a crash between
 * the two leaves a log without an index, which is rebuilt.
 */
public record FilePair(Path folder, String stem) {
  public Path log() {
    return folder.resolve(stem + ".log");
  }

  public Path index() {
    return folder.resolve(stem + ".index");
  }

  public void delete() throws IOException {
    Files.deleteIfExists(index());
    Files.deleteIfExists(log());
  }

  public void moveTo(FilePair target) throws IOException {
    Files.createDirectories(target.folder);
    move(index(), target.index());
    move(log(), target.log());
    target.syncFolder();
  }

  /** Makes the names durable, where the file system has a way to. */
  public void syncFolder() throws IOException {
    DurableFiles.syncFolder(folder);
  }

  private static void move(Path from, Path to) throws IOException {
    try {
      Files.move(from, to, ATOMIC_MOVE, REPLACE_EXISTING);
    } catch (AtomicMoveNotSupportedException _) {
      // Another disk: the copy must be whole, and its name durable, before the original goes.
      Path partial = DurableFiles.partialOf(to);
      Files.copy(from, partial, REPLACE_EXISTING);
      DurableFiles.publish(partial, to);
      Files.delete(from);
    }
  }
}
