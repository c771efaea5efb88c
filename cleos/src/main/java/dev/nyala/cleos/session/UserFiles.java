package dev.nyala.cleos.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.platform.files.PrivateFiles;
import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.io.InputStream;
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

  /** For a command whose result cannot be had twice. It leaves the file as it is. */
  public static void requireWritable(Path file) {
    Path checked = Files.exists(file) ? file : requireNonNull(file.toAbsolutePath().getParent());
    if (Files.isDirectory(file) || !Files.isWritable(checked)) {
      throw new CommandException(
          "ERROR: Failed to create file \"" + file + "\". Check the path and its permissions.");
    }
  }

  public static void write(Path file, Bytes content) {
    try {
      Files.write(file, content.unsafeArray());
    } catch (IOException failure) {
      throw cannotWrite(file, failure);
    }
  }

  /** Only its owner can read the file. A pipe or a device, such as /dev/stdout, is written to. */
  public static void writeSecret(Path file, String secret) {
    if (Files.exists(file) && (!Files.isRegularFile(file) || file.startsWith("/dev"))) {
      write(file, Bytes.ofUtf8(secret));
      return;
    }
    try {
      PrivateFiles.replace(file, secret.getBytes(UTF_8));
    } catch (IOException failure) {
      throw cannotWrite(file, failure);
    }
  }

  private static CommandException cannotWrite(Path file, IOException failure) {
    return new CommandException("ERROR: " + file + " cannot be written: " + failure);
  }
}
