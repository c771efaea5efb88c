package dev.nyala.platform.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Files and folders for secrets, which nobody but their owner can read at any moment. */
public final class PrivateFiles {
  public static final Set<PosixFilePermission> OWNER_ONLY =
      Set.copyOf(PosixFilePermissions.fromString("rw-------"));

  private PrivateFiles() {}

  /** Creates a folder and its parents. One that exists keeps its permissions. */
  public static void createFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }
  }

  /** A crash leaves the old content or the new. A link is followed, and stays a link. */
  public static void replace(Path file, byte[] content) throws IOException {
    Path target = Files.exists(file) ? file.toRealPath() : file;
    Path partial = DurableFiles.partialOf(target);
    Files.deleteIfExists(partial);
    Files.write(
        Files.createFile(partial, PosixFilePermissions.asFileAttribute(OWNER_ONLY)), content);
    DurableFiles.publish(partial, target);
  }
}
