package dev.nyala.platform.files;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Whole little-endian reads and writes at given positions, which threads can do side by side. */
public record PositionalFile(Path path, FileChannel channel) implements Closeable {
  public static PositionalFile open(Path path) throws IOException {
    return new PositionalFile(path, FileChannel.open(path, CREATE, READ, WRITE));
  }

  public static PositionalFile openReadOnly(Path path) throws IOException {
    return new PositionalFile(path, FileChannel.open(path, READ));
  }

  public static ByteBuffer buffer(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  public long size() throws IOException {
    return channel.size();
  }

  /** Null if the range is not all in the file. */
  public @Nullable ByteBuffer read(long position, int length) throws IOException {
    ByteBuffer bytes = buffer(length);
    return fill(position, bytes) ? bytes.flip() : null;
  }

  /** Fills what remains of the buffer, or returns false. */
  public boolean fill(long position, ByteBuffer target) throws IOException {
    if (position < 0 || position > Long.MAX_VALUE / 2) {
      return false;
    }
    for (long at = position; target.hasRemaining(); ) {
      int count = channel.read(target, at);
      if (count < 0) {
        return false;
      }
      at += count;
    }
    return true;
  }

  /** A stored file position; -1, at which nothing can be read, if there is none. */
  public long readPosition(long at) throws IOException {
    ByteBuffer bytes = read(at, Long.BYTES);
    return bytes == null ? -1 : bytes.getLong();
  }

  public void write(long position, ByteBuffer source) throws IOException {
    for (long at = position; source.hasRemaining(); ) {
      at += channel.write(source, at);
    }
  }

  public void writePosition(long at, long position) throws IOException {
    write(at, buffer(Long.BYTES).putLong(0, position));
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
