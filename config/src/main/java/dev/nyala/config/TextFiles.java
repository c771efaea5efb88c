package dev.nyala.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Text files that people edit. */
public final class TextFiles {
  /** Far above any configuration. */
  private static final long MAX_BYTES = 16 << 20;

  private TextFiles() {}

  public static byte[] read(Path file) {
    try {
      if (Files.size(file) > MAX_BYTES) {
        throw new ConfigException(
            file + " is larger than " + MAX_BYTES + " bytes. Check the path.");
      }
      return Files.readAllBytes(file);
    } catch (NoSuchFileException _) {
      throw new ConfigException(file + " does not exist. Check the path.");
    } catch (IOException cause) {
      throw new ConfigException(
          file + " cannot be read (" + cause + "). Check the path and its permissions.");
    }
  }
}
