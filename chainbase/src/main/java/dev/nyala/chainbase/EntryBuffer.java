package dev.nyala.chainbase;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Entries packed into one array, each as two sizes, its key and its value. As objects, millions of
 * them would cost more to collect and to compare than to store.
 */
public final class EntryBuffer {
  static final int SIZES_BYTES = 2 * Integer.BYTES;

  private static final VarHandle SIZE =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.nativeOrder());

  private byte[] packed = new byte[256];
  private int end;

  /** Where each entry begins, in the order in which they are listed. */
  private int[] offsets = new int[16];

  private int count;
  private int longestKey;

  /** Creates an empty buffer. */
  public EntryBuffer() {}

  static int keyLength(byte[] packed, int entry) {
    return (int) SIZE.get(packed, entry);
  }

  static int valueLength(byte[] packed, int entry) {
    return (int) SIZE.get(packed, entry + Integer.BYTES);
  }

  static void putSizes(byte[] packed, int entry, int keyLength, int valueLength) {
    SIZE.set(packed, entry, keyLength);
    SIZE.set(packed, entry + Integer.BYTES, valueLength);
  }

  /** Adds an entry. */
  public void add(Key key, byte[] value) {
    add(key, value, 0, value.length);
  }

  /** Adds an entry whose value follows its key in an array. */
  public void add(byte[] source, int keyAt, int keyLength, int valueLength) {
    int at = reserve(keyLength, valueLength);
    System.arraycopy(source, keyAt, packed, at, keyLength + valueLength);
  }

  void add(Key key, byte[] source, int valueAt, int valueLength) {
    int at = reserve(key.length(), valueLength);
    key.copyTo(packed, at);
    System.arraycopy(source, valueAt, packed, at + key.length(), valueLength);
  }

  void add(Key key, Key value) {
    int at = reserve(key.length(), value.length());
    key.copyTo(packed, at);
    value.copyTo(packed, at + key.length());
  }

  /** Lists the entries as they were added, or as they were sorted. None may be added meanwhile. */
  public EntryCursor cursor() {
    return new EntryCursor() {
      private int next;

      @Override
      public boolean next() {
        if (next >= count) {
          return false;
        }
        int at = offsets[next++];
        standOn(
            packed,
            at + SIZES_BYTES,
            EntryBuffer.keyLength(packed, at),
            EntryBuffer.valueLength(packed, at));
        return true;
      }
    };
  }

  /** Drops the entries, and keeps their room. */
  void clear() {
    end = 0;
    count = 0;
    longestKey = 0;
  }

  boolean isEmpty() {
    return count == 0;
  }

  /** Returns the heap that the entries take while they are sorted. */
  long heapBytes() {
    return end + (long) count * KeySort.BYTES_PER_ENTRY;
  }

  /** Returns what an entry with so many bytes of key and value adds to {@link #heapBytes}. */
  static long heapBytesOf(int length) {
    return (long) SIZES_BYTES + KeySort.BYTES_PER_ENTRY + length;
  }

  int capacity() {
    return packed.length;
  }

  /** Whether no key is below the one before it. */
  boolean isSorted() {
    for (int i = 1; i < count; i++) {
      int before = offsets[i - 1] + SIZES_BYTES;
      int after = offsets[i] + SIZES_BYTES;
      int beforeEnd = before + keyLength(packed, offsets[i - 1]);
      int afterEnd = after + keyLength(packed, offsets[i]);
      if (Arrays.compareUnsigned(packed, before, beforeEnd, packed, after, afterEnd) > 0) {
        return false;
      }
    }
    return true;
  }

  void sort() {
    if (!isSorted()) {
      KeySort.sort(packed, offsets, count, longestKey);
    }
  }

  /** Begins an entry, and returns where its key goes. */
  private int reserve(int keyLength, int valueLength) {
    int at = end;
    int size = SIZES_BYTES + keyLength + valueLength;
    if (size > packed.length - at || count == offsets.length) {
      grow(size);
    }
    offsets[count++] = at;
    putSizes(packed, at, keyLength, valueLength);
    longestKey = Math.max(longestKey, keyLength);
    end = at + size;
    return at + SIZES_BYTES;
  }

  private void grow(int size) {
    if (size > packed.length - end) {
      packed = Arrays.copyOf(packed, end + end / 2 + size);
    }
    if (count == offsets.length) {
      offsets = Arrays.copyOf(offsets, 2 * count);
    }
  }
}
