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
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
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

  /** Adds entries that are in order, of which there must be some. */
  void addRun(EntryBuffer entries) {
    writeRun(out -> entries.forEachPacked(entry -> write(out, entry)));
  }

  /** Adds entries that come in order, of which there must be some. */
  void addRun(Iterator<Entry> entries) {
    writeRun(out -> entries.forEachRemaining(entry -> write(out, EntryBuffer.pack(entry))));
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

  private void writeRun(Consumer<ByteBuffer> contents) {
    long start = end;
    ByteBuffer out = ByteBuffer.allocate(WRITE_BYTES);
    contents.accept(out);
    append(out.flip());
    runs.add(new Run(start, end));
  }

  private void write(ByteBuffer out, ByteBuffer entry) {
    if (entry.remaining() > out.remaining()) {
      append(out.flip());
      out.clear();
      append(entry);
    } else {
      out.put(entry);
    }
  }

  private FileChannel channel() throws IOException {
    if (channel == null) {
      channel =
          FileChannel.open(Files.createTempFile(folder, "sort", ""), READ, WRITE, DELETE_ON_CLOSE);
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
            .formatted(folder, cause),
        cause);
  }

  /**
   * Stands on one key of a run, which is never empty. Its value stays on disk until it is taken, as
   * every run might stand on a large one.
   */
  final class Reader {
    private final long end;
    private final ByteBuffer in;
    private long position;
    private Key key;
    private int valueBytes;

    private Reader(Run run, int bufferBytes) {
      position = run.start();
      end = run.end();
      in = ByteBuffer.allocate(bufferBytes).flip();
      key = readKey();
    }

    Key key() {
      return key;
    }

    Entry take() {
      return new Entry(key, read(valueBytes));
    }

    /** Follows {@link #take}. */
    boolean advance() {
      boolean hasMore = in.hasRemaining() || position < end;
      if (hasMore) {
        key = readKey();
      }
      return hasMore;
    }

    private Key readKey() {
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

    private byte[] read(int length) {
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

    private void refill() {
      in.compact().limit((int) Math.min(in.capacity(), in.position() + end - position));
      try {
        int read = channel().read(in, position);
        if (read <= 0) {
          throw new EOFException();
        }
        position += read;
      } catch (IOException e) {
        throw failure(e);
      }
      in.flip();
    }
  }
}
