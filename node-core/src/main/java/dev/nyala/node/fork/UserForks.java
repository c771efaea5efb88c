package dev.nyala.node.fork;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.nyala.node.storage.FolderLock;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PrivateFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;

/** The caches that forks get if they name no folder: one for each source and block. */
record UserForks(Path root) {
  static final int MAX_KEPT = 20;

  /**
   * Opens a source's cache, and deletes those that were used longest ago.
   *
   * @throws StorageException if another fork has it open
   */
  ForkCache open(ForkSource source) throws IOException {
    PrivateFiles.createFolder(root);
    // Forks start one at a time, so that none opens a folder that another is deleting.
    try (var turn = FileChannel.open(root.resolve("lock"), CREATE, WRITE);
        var _ = turn.lock()) {
      Path folder = Files.createDirectories(root.resolve(nameOf(source)));
      Files.setLastModifiedTime(folder, FileTime.from(Instant.now()));
      for (Path old : surplus(folder)) {
        deleteUnlessOpen(old);
      }
      return new ForkCache(folder);
    }
  }

  /** The name is printed. Without the salt, it would let anyone test guesses at the URL's key. */
  private String nameOf(ForkSource source) throws IOException {
    Digest hash =
        Digest.of(new ByteWriter().writeString(source.url().text()).writeDigest(salt()).toBytes());
    return hash.toString().substring(0, 16)
        + "-"
        + source.blockNum().map(String::valueOf).orElse("head");
  }

  private Digest salt() throws IOException {
    Path file = root.resolve("salt");
    if (!Files.exists(file) || Files.size(file) != Digest.SIZE) {
      byte[] random = new byte[Digest.SIZE];
      new SecureRandom().nextBytes(random);
      PrivateFiles.replace(file, random);
    }
    return Digest.fromBytes(Files.readAllBytes(file));
  }

  private List<Path> surplus(Path wanted) throws IOException {
    return DurableFiles.list(root).stream()
        .filter(each -> Files.isDirectory(each) && !each.equals(wanted))
        .sorted(Comparator.comparingLong((Path each) -> each.toFile().lastModified()).reversed())
        .skip(MAX_KEPT - 1)
        .toList();
  }

  private static void deleteUnlessOpen(Path folder) throws IOException {
    try (var _ = FolderLock.on(folder)) {
      DurableFiles.deleteTree(folder);
    } catch (StorageException _) {
      // Its fork is running. A later start deletes it.
    }
  }
}
