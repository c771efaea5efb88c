package dev.nyala.chainbase;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The changes that a span of revisions made to one index, in key order, in mapped temporary files.
 * They have no names, so not even a kill leaves them behind, and go once the run is unreachable.
 * Any thread may read it.
 */
final class SpilledRun {
  private static final ValueLayout.OfInt SIZE =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(BIG_ENDIAN);
  private static final ValueLayout.OfLong START = ValueLayout.JAVA_LONG.withOrder(BIG_ENDIAN);
  private static final int SIZES_BYTES = 2 * Integer.BYTES;
  private static final int REMOVED = -1;

  private final Index<?> index;
  private final long revision;

  /** For each change the sizes of its key and value, then their bytes. */
  private final MemorySegment entries;

  private final MemorySegment starts;

  private SpilledRun(Index<?> index, long revision, MemorySegment entries, MemorySegment starts) {
    this.index = index;
    this.revision = revision;
    this.entries = entries;
    this.starts = starts;
  }

  /** Writes the changes that are wanted as those of {@code revision}; null if none is. */
  static @Nullable SpilledRun write(
      Index<?> index, long revision, Changes changes, Predicate<Change> isWanted, Path folder) {
    if (changes.lower(null) == null) {
      return null;
    }
    try (var entries = new Output(folder);
        var starts = new Output(folder)) {
      changes.forEach(
          change -> {
            if (isWanted.test(change)) {
              starts.write(ByteBuffer.allocate(Long.BYTES).putLong(entries.size));
              entries.write(encode(index, change));
            }
          });
      return starts.size == 0 ? null : new SpilledRun(index, revision, entries.map(), starts.map());
    } catch (IOException | UncheckedIOException e) {
      throw new StoreException(
          "Cannot move unsaved changes to %s (%s). Check its permissions and free space."
              .formatted(folder, e.getMessage()),
          e);
    }
  }

  /** Returns the last revision of the span. */
  long revision() {
    return revision;
  }

  long size() {
    return starts.byteSize() / Long.BYTES;
  }

  @Nullable Change get(Key key) {
    long position = countBelow(key);
    return position < size() && keyAt(position).equals(key) ? changeAt(position) : null;
  }

  long countBelow(Key key) {
    // Ids and times rise, so most keys that are asked for lie beyond an old run.
    long low = keyAt(size() - 1).isBelow(key) ? size() : 0;
    for (long high = size(); low < high; ) {
      long middle = (low + high) >>> 1;
      if (keyAt(middle).isBelow(key)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  Key keyAt(long position) {
    long start = starts.getAtIndex(START, position);
    return Key.ofBytes(bytes(start + SIZES_BYTES, entries.get(SIZE, start)));
  }

  Change changeAt(long position) {
    Key key = keyAt(position);
    long start = starts.getAtIndex(START, position);
    int size = entries.get(SIZE, start + Integer.BYTES);
    long valueStart = start + SIZES_BYTES + key.length();
    Object value = size == REMOVED ? null : index.decodeInPlace(entries.asSlice(valueStart, size));
    return new Change(key, value, revision);
  }

  /** Passes on this run's changes and the newer ones, which replace them, in key order. */
  void forEachUnder(Changes newer, Consumer<Change> action) {
    var next = new AtomicLong();
    newer.forEach(
        change -> {
          for (int order;
              next.get() < size() && (order = keyAt(next.get()).compareTo(change.key())) <= 0;
              next.incrementAndGet()) {
            if (order < 0) {
              action.accept(changeAt(next.get()));
            }
          }
          action.accept(change);
        });
    for (long position = next.get(); position < size(); position++) {
      action.accept(changeAt(position));
    }
  }

  private byte[] bytes(long from, int length) {
    byte[] bytes = new byte[length];
    MemorySegment.copy(entries, JAVA_BYTE, from, bytes, 0, length);
    return bytes;
  }

  private static ByteBuffer encode(Index<?> index, Change change) {
    Object row = change.value();
    byte[] key = change.key().toBytes();
    byte[] value = row == null ? new byte[0] : index.encode(row);
    return ByteBuffer.allocate(SIZES_BYTES + key.length + value.length)
        .putInt(key.length)
        .putInt(row == null ? REMOVED : value.length)
        .put(key)
        .put(value);
  }

  /** Written by calls and not through a map, so that a full disk is an error and not a SIGBUS. */
  private static final class Output implements AutoCloseable {
    private final FileChannel channel;
    private final BufferedOutputStream out;
    long size;

    Output(Path folder) throws IOException {
      channel =
          FileChannel.open(Files.createTempFile(folder, "spill", ""), READ, WRITE, DELETE_ON_CLOSE);
      out = new BufferedOutputStream(Channels.newOutputStream(channel), 64 << 10);
    }

    @SuppressWarnings("ByteBufferBackingArray") // Each is allocated for this, and filled.
    void write(ByteBuffer bytes) {
      try {
        out.write(bytes.array());
        size += bytes.capacity();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    MemorySegment map() throws IOException {
      out.flush();
      return channel.map(FileChannel.MapMode.READ_ONLY, 0, size, Arena.ofAuto());
    }

    @Override
    public void close() throws IOException {
      channel.close();
    }
  }
}
