package dev.nyala.node.setup;

import dev.nyala.config.ConfigException;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.files.UnicodeText;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files that hold one secret each, which so stays out of the configuration. */
final class SecretFiles {
  private SecretFiles() {}

  /** The text, without the white space that an editor leaves around it. */
  static String read(Path file) {
    try {
      return UnicodeText.decode(StorageException.getting(file, () -> Files.readAllBytes(file)))
          .strip();
    } catch (StorageException failure) {
      throw new ConfigException(String.valueOf(failure.getMessage()));
    }
  }
}
