package dev.nyala.platform.ffi;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.nyala.platform.UserCache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Set;
import java.util.zip.CRC32;

/**
 * Extracted libraries, kept from one run to the next in a folder that only this user can enter. A
 * file is used only if it equals the bundled one, so a damaged one is simply replaced.
 */
record LibraryCache(Path folder) {
  private static final Set<PosixFilePermission> OWNER_ONLY =
      PosixFilePermissions.fromString("rwx------");

  static LibraryCache ofUser() throws IOException {
    return new LibraryCache(UserCache.folder("native"));
  }

  /** Returns a file that holds {@code content}. Processes may race here freely. */
  Path fileFor(String name, byte[] content) throws IOException {
    requirePrivateFolder();
    var version = new CRC32();
    version.update(content);
    Path file = folder.resolve(Long.toHexString(version.getValue()) + "-" + name);
    if (Files.isRegularFile(file, NOFOLLOW_LINKS)
        && Arrays.equals(Files.readAllBytes(file), content)) {
      return file;
    }
    Path draft = Files.createTempFile(folder, "draft-", name);
    try {
      return Files.move(Files.write(draft, content), file, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Whoever else could write here could swap a library between the comparison and the load. */
  private void requirePrivateFolder() throws IOException {
    var view = Files.getFileAttributeView(folder, PosixFileAttributeView.class, NOFOLLOW_LINKS);
    if (view == null) {
      Files.createDirectories(folder);
      return;
    }
    Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(OWNER_ONLY));
    PosixFileAttributes attributes = view.readAttributes();
    if (!attributes.permissions().equals(OWNER_ONLY)
        || !attributes.owner().getName().equals(System.getProperty("user.name"))) {
      throw new IOException(folder + " is open to other users");
    }
  }
}
