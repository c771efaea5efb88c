package dev.nyala.cleos.session;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PrivateFiles;
import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/**
 * A file, a pipe or a device for a command's result. It is opened before the command does what
 * cannot be done twice, and keeps its content unless it is written.
 */
public final class OutputFile implements AutoCloseable {
  private final Path path;
  private final FileChannel channel;
  private final boolean isNew;

  private OutputFile(Path path, FileAttribute<?>... attributes) {
    this.path = path;
    isNew = Files.notExists(path);
    try {
      channel = FileChannel.open(path, Set.of(CREATE, WRITE), attributes);
    } catch (IOException failure) {
      throw cannotCreate(path, failure);
    }
  }

  public static OutputFile open(Path path) {
    return new OutputFile(path);
  }

  /** Only its owner can read it. */
  public static OutputFile forSecret(Path path) {
    try {
      if (Files.isRegularFile(path)) {
        Files.setPosixFilePermissions(path, PrivateFiles.OWNER_ONLY);
      }
    } catch (IOException failure) {
      throw cannotCreate(path, failure);
    }
    return new OutputFile(path, PosixFilePermissions.asFileAttribute(PrivateFiles.OWNER_ONLY));
  }

  /** The content is on disk when this returns. */
  public void write(Bytes content) {
    try {
      Channels.newOutputStream(channel).write(content.unsafeArray());
      if (Files.isRegularFile(path)) {
        channel.truncate(content.size()).force(true);
      }
      if (isNew) {
        DurableFiles.syncFolder(requireNonNull(path.toAbsolutePath().getParent()));
      }
    } catch (IOException failure) {
      throw new CommandException("ERROR: " + path + " cannot be written: " + failure.getMessage());
    }
  }

  /** A new file stays, even if empty: another run of the command may be about to write it. */
  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException _) {
      // What was written is on disk already.
    }
  }

  private static CommandException cannotCreate(Path path, IOException failure) {
    return new CommandException(
        "ERROR: Failed to create file \"%s\" (%s). Check that its folder exists, and that both are yours to write."
            .formatted(path, failure));
  }
}
