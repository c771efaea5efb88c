package dev.nyala.platform.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/**
 * Changes to files that either happen whole and survive power loss, or do not happen.
 *
 * <p>Always sync with {@link FileChannel#force}. On macOS only that call empties the drive's cache,
 * with {@code F_FULLFSYNC}; a file opened with {@code SYNC} or {@code DSYNC} does not.
 */
public final class DurableFiles {
  private DurableFiles() {}

  public static void replace(Path file, byte[] content) throws IOException {
    Path partial = partialOf(file);
    Files.createDirectories(folderOf(file));
    Files.write(partial, content);
    publish(partial, file);
  }

  /** Where a file is built before it takes its name. */
  public static Path partialOf(Path file) {
    return file.resolveSibling(file.getFileName() + ".partial");
  }

  /** Changes a header in place. A crash cannot tear one that is shorter than a sector. */
  public static void overwriteStart(Path file, byte[] header) throws IOException {
    try (var channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      new PositionalFile(file, channel).write(0, ByteBuffer.wrap(header));
      channel.force(false);
    }
  }

  /** Syncs a finished file and gives it its name, in place of any file that had it. */
  public static void publish(Path finished, Path file) throws IOException {
    try (var channel = FileChannel.open(finished, StandardOpenOption.WRITE)) {
      channel.force(false);
    }
    Files.move(finished, file, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
    syncFolder(folderOf(file));
  }

  /** Makes the names in a folder durable, where the file system has a way to. */
  public static void syncFolder(Path folder) throws IOException {
    FileChannel channel;
    try {
      channel = FileChannel.open(folder, StandardOpenOption.READ);
    } catch (IOException _) {
      return; // Windows cannot open a folder, and journals names by itself.
    }
    try (channel) {
      channel.force(true);
    }
  }

  /** Deletes a file, or a folder with all that is in it. Links are not followed. */
  public static void deleteTree(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      empty(path);
    }
    Files.deleteIfExists(path);
  }

  /** Deletes what is in a folder and keeps the folder, which may be a link or a mount point. */
  public static void empty(Path folder) throws IOException {
    for (Path child : list(folder)) {
      deleteTree(child);
    }
  }

  /** What is in a folder, by name; nothing if there is no such folder. */
  public static List<Path> list(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> children = Files.list(folder)) {
      return children.sorted().toList();
    }
  }

  private static Path folderOf(Path file) {
    return requireNonNull(file.toAbsolutePath().getParent());
  }
}
