package dev.nyala.blocklog.io;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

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
      // Another disk: a half-made copy must not bear the final name.
      Path partial = to.resolveSibling(to.getFileName() + ".partial");
      Files.copy(from, partial, REPLACE_EXISTING);
      try (FileChannel copy = FileChannel.open(partial, StandardOpenOption.WRITE)) {
        copy.force(false);
      }
      Files.move(partial, to, ATOMIC_MOVE, REPLACE_EXISTING);
      Files.delete(from);
    }
  }
}
