package dev.nyala.chainbase;

import static dev.nyala.chainbase.EntryBuffer.SIZES_BYTES;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sorted runs of entries in a temporary file, packed as in an {@link EntryBuffer}. The file has no
 * name once it is open, so not even a kill leaves it behind.
 */
final class RunFile implements AutoCloseable {
  private static final int WRITE_BYTES = 256 << 10;

  /** The place of a run in the file. */
  private record Run(long start, long end) {}

  private final Path folder;
  private final List<Run> runs = new ArrayList<>();
  private @Nullable FileChannel channel;
  private long end;

  RunFile(Path folder) {
    this.folder = folder;
  }

  /** Adds entries that come in order. */
  void addRun(EntryCursor entries) {
    long start = end;
    byte[] out = new byte[WRITE_BYTES];
    int filled = 0;
    while (entries.next()) {
      filled = write(entries, out, filled);
    }
    append(out, 0, filled);
    runs.add(new Run(start, end));
  }

  int runCount() {
    return runs.size();
  }

  List<Reader> readers(int bufferBytes) {
    return runs.stream().map(run -> new Reader(run, bufferBytes)).toList();
  }

  /** Drops the runs and the file. The next run begins a new one. */
  @Override
  public void close() {
    try (FileChannel _ = channel) {
      channel = null;
      runs.clear();
      end = 0;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Returns how much of the buffer is filled afterwards. */
  private int write(EntryCursor entry, byte[] out, int filled) {
    int length = entry.keyLength() + entry.valueLength();
    if (SIZES_BYTES + length > out.length - filled) {
      append(out, 0, filled);
      filled = 0;
    }
    EntryBuffer.putSizes(out, filled, entry.keyLength(), entry.valueLength());
    if (SIZES_BYTES + length > out.length) {
      append(out, 0, SIZES_BYTES);
      append(entry.bytes(), entry.keyAt(), length);
      return 0;
    }
    System.arraycopy(entry.bytes(), entry.keyAt(), out, filled + SIZES_BYTES, length);
    return filled + SIZES_BYTES + length;
  }

  private FileChannel channel() throws IOException {
    if (channel == null) {
      channel =
          FileChannel.open(Files.createTempFile(folder, "sort", ""), READ, WRITE, DELETE_ON_CLOSE);
    }
    return channel;
  }

  private void append(byte[] source, int at, int length) {
    ByteBuffer bytes = ByteBuffer.wrap(source, at, length);
    try {
      while (bytes.hasRemaining()) {
        end += channel().write(bytes, end);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private StoreException failure(IOException cause) {
    return new StoreException(
        "Cannot sort rows in %s (%s). Check its permissions and free space."
            .formatted(folder, cause),
        cause);
  }

  /**
   * Walks one run. A value that the buffer does not hold stays on disk until {@link #loadValue}, as
   * every run might stand on a large one.
   */
  final class Reader extends EntryCursor {
    private final long runEnd;
    private byte[] buffer;

    /** The place in the file of the buffer's first byte. */
    private long position;

    private int filled;

    /** Where in the buffer the next entry begins, which may be beyond its end. */
    private int nextAt;

    private Reader(Run run, int bufferBytes) {
      position = run.start();
      runEnd = run.end();
      buffer = new byte[(int) Math.min(bufferBytes, runEnd - position)];
    }

    @Override
    public boolean next() {
      if (position + nextAt == runEnd) {
        return false;
      }
      require(SIZES_BYTES);
      int keyLength = EntryBuffer.keyLength(buffer, nextAt);
      int valueLength = EntryBuffer.valueLength(buffer, nextAt);
      int size = SIZES_BYTES + keyLength + valueLength;
      require(size <= buffer.length ? size : SIZES_BYTES + keyLength);
      standOn(buffer, nextAt + SIZES_BYTES, keyLength, valueLength);
      nextAt += size;
      return true;
    }

    void loadValue() {
      if (nextAt > filled) {
        byte[] whole = new byte[keyLength() + valueLength()];
        read(position + keyAt(), whole, whole.length);
        standOn(whole, 0, keyLength(), valueLength());
      }
    }

    private void require(int bytes) {
      if (bytes > filled - nextAt) {
        refill(bytes);
      }
    }

    private void refill(int bytes) {
      if (bytes > buffer.length) {
        buffer = new byte[bytes];
      }
      position += nextAt;
      nextAt = 0;
      filled = (int) Math.min(buffer.length, runEnd - position);
      read(position, buffer, filled);
    }

    private void read(long from, byte[] target, int length) {
      try {
        for (var in = ByteBuffer.wrap(target, 0, length); in.hasRemaining(); ) {
          if (channel().read(in, from + in.position()) < 0) {
            throw new EOFException();
          }
        }
      } catch (IOException e) {
        throw failure(e);
      }
    }
  }
}
