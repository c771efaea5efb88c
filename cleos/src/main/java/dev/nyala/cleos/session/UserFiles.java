package dev.nyala.cleos.session;

import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The files that a command line names. */
public final class UserFiles {
  private static final int MAX_BYTES = 64 << 20;

  private UserFiles() {}

  static boolean exists(String name) {
    try {
      return Files.exists(Path.of(name)) && !Files.isDirectory(Path.of(name));
    } catch (InvalidPathException _) {
      return false;
    }
  }

  public static Bytes read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] content = in.readNBytes(MAX_BYTES + 1);
      if (content.length > MAX_BYTES) {
        throw new IOException("it is larger than " + MAX_BYTES + " bytes");
      }
      return Bytes.wrap(content);
    } catch (NoSuchFileException _) {
      throw new CommandException("ERROR: " + file + " does not exist. Check the path.");
    } catch (IOException failure) {
      throw new CommandException("ERROR: " + file + " cannot be read: " + failure);
    }
  }

  static String readText(Path file) {
    try {
      return UnicodeText.decodeStrictly(read(file).unsafeArray());
    } catch (CharacterCodingException _) {
      throw new CommandException("ERROR: " + file + " is not UTF-8 text. Save it as UTF-8.");
    }
  }

  public static void write(Path file, Bytes content) {
    try (OutputFile output = OutputFile.open(file)) {
      output.write(content);
    }
  }
}
