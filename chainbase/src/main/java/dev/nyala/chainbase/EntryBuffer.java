package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Entry;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Entries packed into one array, each as two sizes, its key and its value. As objects, millions of
 * them would cost more to collect and to compare than to store.
 */
final class EntryBuffer implements Iterable<Entry> {
  static final int SIZES_BYTES = 2 * Integer.BYTES;

  private ByteBuffer packed = ByteBuffer.allocate(256);

  /** Each entry's offset. While sorting, the upper half holds four bytes of its key. */
  private long[] order = new long[16];

  private int count;
  private int longestKey;
  private @Nullable Key lastKey;
  private boolean ascends = true;

  /** Returns the bytes that the entry takes. */
  int add(Key key, byte[] value) {
    int size = SIZES_BYTES + key.length() + value.length;
    if (packed.remaining() < size) {
      packed = ByteBuffer.allocate(2 * packed.position() + size).put(packed.flip());
    }
    if (count == order.length) {
      order = Arrays.copyOf(order, 2 * count);
    }
    order[count++] = packed.position();
    put(packed, key, value);
    longestKey = Math.max(longestKey, key.length());
    ascends &= lastKey == null || lastKey.isBelow(key);
    lastKey = key;
    return size + Long.BYTES;
  }

  /** Returns an empty buffer with room for as much as this one holds. */
  EntryBuffer emptyOfSameSize() {
    var next = new EntryBuffer();
    if (!isEmpty()) {
      next.packed = ByteBuffer.allocate(packed.position() + packed.position() / 8);
      next.order = new long[count + count / 8];
    }
    return next;
  }

  /** Drops the entries, and keeps their room. */
  void clear() {
    packed.clear();
    count = 0;
    longestKey = 0;
    lastKey = null;
    ascends = true;
  }

  boolean isEmpty() {
    return count == 0;
  }

  /** Whether the keys were added in ascending order, and all are above this one. */
  boolean ascendsFrom(@Nullable Key floor) {
    return ascends && (floor == null || isEmpty() || floor.isBelow(entryAt(0).key()));
  }

  void sort() {
    if (!ascends) {
      sort(0, count, 0);
    }
  }

  @Override
  public Iterator<Entry> iterator() {
    return new RowIterator<>() {
      private int next;

      @Override
      @Nullable Entry find() {
        return next < count ? entryAt((int) order[next++]) : null;
      }
    };
  }

  /** Returns one entry in its packed form. */
  static ByteBuffer pack(Entry entry) {
    ByteBuffer out = ByteBuffer.allocate(SIZES_BYTES + entry.key().length() + entry.value().length);
    put(out, entry.key(), entry.value());
    return out.flip();
  }

  private static void put(ByteBuffer out, Key key, byte[] value) {
    out.putInt(key.length()).putInt(value.length);
    key.copyTo(out.array(), out.arrayOffset() + out.position());
    out.position(out.position() + key.length()).put(value);
  }

  /** Passes on each entry in its packed form. */
  void forEachPacked(Consumer<ByteBuffer> action) {
    ByteBuffer entry = packed.duplicate();
    for (int i = 0; i < count; i++) {
      int at = (int) order[i];
      int size = SIZES_BYTES + packed.getInt(at) + packed.getInt(at + Integer.BYTES);
      action.accept(entry.limit(at + size).position(at));
    }
  }

  /** Sorts entries whose keys agree before {@code depth}, four bytes at a time. */
  private void sort(int from, int to, int depth) {
    // Keys that agree to the end differ at most in trailing zeros, so the shorter is the lesser.
    boolean byLength = depth >= longestKey;
    for (int i = from; i < to; i++) {
      int at = (int) order[i];
      int part = byLength ? packed.getInt(at) : keyPart(at, depth);
      order[i] = (long) (part ^ Integer.MIN_VALUE) << Integer.SIZE | at;
    }
    Arrays.sort(order, from, to);
    for (int start = from, end; start < to && !byLength; start = end) {
      end = start + 1;
      while (end < to && (order[end] ^ order[start]) >>> Integer.SIZE == 0) {
        end++;
      }
      if (end - start > 1) {
        sort(start, end, depth + Integer.BYTES);
      }
    }
  }

  /** Four bytes of a key, with zeros past its end. */
  private int keyPart(int at, int depth) {
    int left = packed.getInt(at) - depth;
    int start = at + SIZES_BYTES + depth;
    if (left >= Integer.BYTES) {
      return packed.getInt(start);
    }
    int part = 0;
    for (int i = 0; i < left; i++) {
      part |= Byte.toUnsignedInt(packed.get(start + i)) << (24 - Byte.SIZE * i);
    }
    return part;
  }

  private Entry entryAt(int at) {
    int keyEnd = at + SIZES_BYTES + packed.getInt(at);
    return new Entry(
        Key.ofBytes(packed.array(), at + SIZES_BYTES, keyEnd),
        Arrays.copyOfRange(packed.array(), keyEnd, keyEnd + packed.getInt(at + Integer.BYTES)));
  }
}
