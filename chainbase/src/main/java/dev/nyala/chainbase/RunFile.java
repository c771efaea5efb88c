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
      var readers = new PriorityQueue<Reader>((a, b) -> a.key.compareTo(b.key));
      for (Run run : runs) {
        int share = Math.clamp(space.heapBytes() / runs.size(), MIN_BUFFER_BYTES, MAX_BUFFER_BYTES);
        readers.add(new Reader(run, share));
      }
      for (Reader least; (least = readers.poll()) != null; ) {
        sink.accept(least.take());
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

  /**
   * Stands on one key of a run, which is never empty. Its value stays on disk until it is taken, as
   * every run might stand on a large one.
   */
  private final class Reader {
    private final long end;
    private final ByteBuffer in;
    private long position;
    private Key key;
    private int valueBytes;

    Reader(Run run, int bufferBytes) throws IOException {
      position = run.start();
      end = run.end();
      in = ByteBuffer.allocate(bufferBytes).flip();
      key = readKey();
    }

    Entry take() throws IOException {
      return new Entry(key, read(valueBytes));
    }

    /** Follows {@link #take}. */
    boolean advance() throws IOException {
      boolean hasMore = in.hasRemaining() || position < end;
      if (hasMore) {
        key = readKey();
      }
      return hasMore;
    }

    private Key readKey() throws IOException {
      while (in.remaining() < EntryBuffer.SIZES_BYTES) {
        refill();
      }
      int keyBytes = in.getInt();
      valueBytes = in.getInt();
      if (keyBytes > in.remaining()) {
        return Key.ofBytes(read(keyBytes));
      }
      int start = in.position();
      in.position(start + keyBytes);
      return Key.ofBytes(in.array(), start, start + keyBytes);
    }

    private byte[] read(int length) throws IOException {
      byte[] bytes = new byte[length];
      for (int done = 0; done < length; ) {
        if (!in.hasRemaining()) {
          refill();
        }
        int piece = Math.min(length - done, in.remaining());
        in.get(bytes, done, piece);
        done += piece;
      }
      return bytes;
    }

    private void refill() throws IOException {
      in.compact().limit((int) Math.min(in.capacity(), in.position() + end - position));
      int read = channel().read(in, position);
      if (read <= 0) {
        throw new EOFException();
      }
      position += read;
      in.flip();
    }
  }
}
