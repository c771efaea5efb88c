package dev.nyala.platform.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;

/** Files and folders for secrets, which nobody but their owner can read at any moment. */
public final class PrivateFiles {
  private PrivateFiles() {}

  /** Creates a folder and its parents. One that exists keeps its permissions. */
  public static void createFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder, permitting("rwx------"));
    }
  }

  /** A crash leaves the old content or the new. A link is followed, and stays a link. */
  public static void replace(Path file, byte[] content) throws IOException {
    Path target = Files.exists(file) ? file.toRealPath() : file;
    Path partial = DurableFiles.partialOf(target);
    Files.deleteIfExists(partial);
    Files.write(Files.createFile(partial, permitting("rw-------")), content);
    DurableFiles.publish(partial, target);
  }

  private static FileAttribute<?> permitting(String permissions) {
    return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions));
  }
}
