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

  /** The place of a run in the file. */
  record Run(long start, long end) {}

  private final SortSpace space;
  private @Nullable FileChannel channel;
  private long end;

  RunFile(SortSpace space) {
    this.space = space;
  }

  /** Sorts entries, of which there must be some, and adds them as a run. */
  Run write(EntryBuffer entries) {
    entries.sort();
    long start = end;
    ByteBuffer out = ByteBuffer.allocate(MAX_BUFFER_BYTES);
    entries.forEachPacked(
        entry -> {
          if (entry.remaining() > out.remaining()) {
            append(out.flip());
            out.clear();
            append(entry);
          } else {
            out.put(entry);
          }
        });
    append(out.flip());
    return new Run(start, end);
  }

  /** Passes on the entries of all the runs, least key first. */
  void merge(List<Run> runs, Consumer<Entry> sink) {
    try {
      var readers = new PriorityQueue<Reader>((a, b) -> a.entry.key().compareTo(b.entry.key()));
      for (Run run : runs) {
        int share = Math.clamp(space.heapBytes() / runs.size(), MIN_BUFFER_BYTES, MAX_BUFFER_BYTES);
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
          FileChannel.open(
              Files.createTempFile(space.folder(), "sort", ""), READ, WRITE, DELETE_ON_CLOSE);
    }
    return channel;
  }

  private void append(ByteBuffer bytes) {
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
            .formatted(space.folder(), cause),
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
      require(EntryBuffer.SIZES_BYTES);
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
