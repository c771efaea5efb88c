package dev.nyala.wasm;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A module's memory: little-endian bytes, reused from one run to the next.
 *
 * <p>Addresses and lengths are unsigned. An access outside the current size throws a {@link Trap}.
 */
public final class LinearMemory {
  public static final int PAGE_BYTES = 65_536;

  /** The most pages that fit in a Java array. */
  private static final int CAPACITY_PAGES = Integer.MAX_VALUE / PAGE_BYTES;

  /** The size of a module that declares no memory: in nodeos even an empty range is outside it. */
  private static final int ABSENT = -1;

  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  // Longer than the size, so that growing page by page copies little. The excess is stale.
  private byte[] bytes = new byte[0];
  private int size = ABSENT;
  private int maxPages;

  /** A memory that refuses every access until it is {@link #reset}. */
  public LinearMemory() {}

  /** Starts afresh with {@code pages} zeroed pages, which may grow to {@code maxPages}. */
  public void reset(int pages, int maxPages) {
    this.maxPages = maxPages;
    size = 0;
    resize(pages);
  }

  /** Starts afresh for a module that declares no memory. */
  public void resetToAbsent() {
    size = ABSENT;
    maxPages = 0;
  }

  /** The current size in bytes; negative if the module declares no memory. */
  public int size() {
    return size;
  }

  public int pages() {
    return size / PAGE_BYTES;
  }

  /**
   * Adds zeroed pages or, as nodeos does for a negative count, removes pages.
   *
   * @return the earlier number of pages, or -1 if the new one is not allowed
   */
  public int grow(int pages) {
    int before = pages();
    long after = (long) before + pages;
    if (after < 0 || after > maxPages) {
      return -1;
    }
    resize((int) after);
    return before;
  }

  private void resize(int pages) {
    if (pages > CAPACITY_PAGES) {
      throw new OutOfMemoryError("A contract needs " + pages + " pages; 2 GiB is the most");
    }
    int newSize = pages * PAGE_BYTES;
    if (newSize > bytes.length) {
      byte[] larger = new byte[Math.min(pages * 2, CAPACITY_PAGES) * PAGE_BYTES];
      System.arraycopy(bytes, 0, larger, 0, size);
      bytes = larger;
    } else if (newSize > size) {
      Arrays.fill(bytes, size, newSize, (byte) 0);
    }
    size = newSize;
  }

  /**
   * The backing array, for work without a copy on a range that passed {@link #check}. An address is
   * an index into it. It is longer than the memory, and is replaced when the memory grows.
   */
  public byte[] array() {
    return bytes;
  }

  /** Traps unless the range is in memory. An empty range may start at the very end. */
  public void check(int address, int length) {
    check(address, Integer.toUnsignedLong(length));
  }

  /** As {@link #check(int, int)}, for a non-negative length that is a count times a size. */
  public void check(int address, long length) {
    if (length > size - Integer.toUnsignedLong(address)) {
      throw new Trap(Trap.Kind.MEMORY_ACCESS);
    }
  }

  public byte getByte(int address) {
    check(address, 1L);
    return bytes[address];
  }

  public int getInt(int address) {
    check(address, 4L);
    return (int) INTS.get(bytes, address);
  }

  public long getLong(int address) {
    check(address, 8L);
    return (long) LONGS.get(bytes, address);
  }

  public void putInt(int address, int value) {
    check(address, 4L);
    INTS.set(bytes, address, value);
  }

  public void putLong(int address, long value) {
    check(address, 8L);
    LONGS.set(bytes, address, value);
  }

  /** A copy of a range. */
  public byte[] read(int address, int length) {
    check(address, length);
    return Arrays.copyOfRange(bytes, address, address + length);
  }

  public void write(int address, byte[] source) {
    write(address, source, 0, source.length);
  }

  public void write(int address, byte[] source, int from, int length) {
    check(address, length);
    System.arraycopy(source, from, bytes, address, length);
  }

  /** Copies a range; the two may overlap. */
  public void copy(int to, int from, int length) {
    check(to, length);
    check(from, length);
    System.arraycopy(bytes, from, bytes, to, length);
  }

  public void fill(int address, int length, byte value) {
    check(address, length);
    Arrays.fill(bytes, address, address + length, value);
  }

  /** The length of the zero-terminated string at an address; traps if it never ends. */
  public int stringLength(int address) {
    check(address, 1L);
    for (int end = address; end < size; end++) {
      if (bytes[end] == 0) {
        return end - address;
      }
    }
    throw new Trap(Trap.Kind.MEMORY_ACCESS);
  }
}
