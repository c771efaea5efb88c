package dev.nyala.chainbase;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.nyala.chainbase.CheckpointStore.Entry;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sorted runs of entries in a temporary file, for sorting more than fits in memory. The file has no
 * name once it is open, so not even a kill leaves it behind.
 */
final class RunFile implements AutoCloseable {
  private static final int MIN_BUFFER_BYTES = 4 << 10;
  private static final int MAX_BUFFER_BYTES = 256 << 10;
  private static final int SIZES_BYTES = 2 * Integer.BYTES;

  /** The place of a run in the file. */
  record Run(long start, long end) {}

  private final Path folder;
  private final long mergeBudget;
  private @Nullable FileChannel channel;

  RunFile(Path folder, long mergeBudget) {
    this.folder = folder;
    this.mergeBudget = mergeBudget;
  }

  Run write(List<Entry> sorted) {
    try {
      long start = channel().position();
      ByteBuffer out = ByteBuffer.allocate(MAX_BUFFER_BYTES);
      for (Entry entry : sorted) {
        byte[] key = entry.key().toBytes();
        int size = SIZES_BYTES + key.length + entry.value().length;
        if (out.remaining() < size) {
          drain(out);
          out = size > out.capacity() ? ByteBuffer.allocate(size) : out;
        }
        out.putInt(key.length).putInt(entry.value().length).put(key).put(entry.value());
      }
      drain(out);
      return new Run(start, channel().position());
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Passes on the entries of all the runs, least key first. */
  void merge(List<Run> runs, Consumer<Entry> sink) {
    try {
      var readers = new PriorityQueue<Reader>((a, b) -> a.entry.key().compareTo(b.entry.key()));
      for (Run run : runs) {
        int share = Math.clamp(mergeBudget / runs.size(), MIN_BUFFER_BYTES, MAX_BUFFER_BYTES);
        readers.add(new Reader(run, share));
      }
      for (Reader least; (least = readers.poll()) != null; ) {
        sink.accept(least.entry);
        if (least.advance()) {
          readers.add(least);
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private FileChannel channel() throws IOException {
    if (channel == null) {
      channel =
          FileChannel.open(Files.createTempFile(folder, "sort", ""), READ, WRITE, DELETE_ON_CLOSE);
    }
    return channel;
  }

  private void drain(ByteBuffer out) throws IOException {
    for (out.flip(); out.hasRemaining(); ) {
      channel().write(out);
    }
    out.clear();
  }

  private StoreException failure(IOException cause) {
    return new StoreException(
        "Cannot sort rows in %s (%s). Check its permissions and free space."
            .formatted(folder, cause),
        cause);
  }

  /** Stands on one entry of a run, which is never empty. */
  private final class Reader {
    private final long end;
    private long position;
    private ByteBuffer in;
    private Entry entry;

    Reader(Run run, int bufferBytes) throws IOException {
      position = run.start();
      end = run.end();
      in = ByteBuffer.allocate(bufferBytes).flip();
      entry = read();
    }

    boolean advance() throws IOException {
      boolean hasMore = in.hasRemaining() || position < end;
      if (hasMore) {
        entry = read();
      }
      return hasMore;
    }

    private Entry read() throws IOException {
      require(SIZES_BYTES);
      int keyBytes = in.getInt();
      byte[] value = new byte[in.getInt()];
      require(keyBytes + value.length);
      Key key = Key.ofBytes(in.array(), in.position(), in.position() + keyBytes);
      in.position(in.position() + keyBytes).get(value);
      return new Entry(key, value);
    }

    private void require(int bytes) throws IOException {
      if (in.remaining() >= bytes) {
        return;
      }
      in = bytes > in.capacity() ? ByteBuffer.allocate(bytes).put(in) : in.compact();
      in.limit((int) Math.min(in.capacity(), in.position() + end - position));
      while (in.hasRemaining()) {
        int read = channel().read(in, position);
        if (read < 0) {
          throw new EOFException();
        }
        position += read;
      }
      in.flip();
    }
  }
}
