package dev.nyala.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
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

  /** UTF-8, or UTF-16 where a byte order mark says so. The mark is dropped. */
  public static String decode(byte[] content) {
    int mark = content.length < 2 ? 0 : (content[0] & 0xff) << 8 | (content[1] & 0xff);
    String text =
        new String(content, mark == 0xfffe || mark == 0xfeff ? StandardCharsets.UTF_16 : UTF_8);
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }
}
