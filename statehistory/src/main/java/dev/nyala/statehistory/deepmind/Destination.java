package dev.nyala.statehistory.deepmind;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nyala.platform.files.StorageException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Where the lines go: a standard stream, a file or a named pipe.
 *
 * @param name for messages
 * @param lock held while a block is written, so that no log line lands inside one of its lines
 * @param file null unless it is a regular file, which can be synced
 */
public record Destination(Path name, OutputStream stream, Object lock, @Nullable FileChannel file) {
  private static final int SEARCH_STEP_BYTES = 64 << 10;

  /** Not through {@code System.out}, which would hide that the reader has gone. */
  public static Destination standardOut() {
    return new Destination(
        Path.of("standard output"), keptOpen(FileDescriptor.out), System.out, null);
  }

  public static Destination standardError() {
    return new Destination(
        Path.of("standard error"), keptOpen(FileDescriptor.err), System.err, null);
  }

  /** Appends. For a named pipe, this waits until there is a reader. */
  public static Destination of(Path path) {
    return StorageException.getting(
        path,
        () -> {
          if (Files.isRegularFile(path)) {
            dropCutLine(path);
          }
          var channel =
              FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
          return new Destination(
              path,
              Channels.newOutputStream(channel),
              channel,
              Files.isRegularFile(path) ? channel : null);
        });
  }

  void sync() throws IOException {
    if (file != null) {
      file.force(false);
    }
  }

  /** A kill can leave half a line, which would stop a reader. Its block is written again. */
  private static void dropCutLine(Path path) throws IOException {
    try (var channel = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      for (long end = channel.size(); end > 0; end -= SEARCH_STEP_BYTES) {
        long from = Math.max(0, end - SEARCH_STEP_BYTES);
        byte[] step =
            Channels.newInputStream(channel.position(from)).readNBytes((int) (end - from));
        int lineEnd = new String(step, ISO_8859_1).lastIndexOf('\n');
        if (lineEnd >= 0) {
          channel.truncate(from + lineEnd + 1);
          return;
        }
      }
    }
  }

  private static OutputStream keptOpen(FileDescriptor descriptor) {
    return new FileOutputStream(descriptor) {
      @Override
      public void close() {}
    };
  }
}
