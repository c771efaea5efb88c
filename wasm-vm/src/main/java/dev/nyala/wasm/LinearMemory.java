package dev.nyala.wasm;

import static dev.nyala.wasm.NativeBlock.ADDRESS_SPACE;
import static java.lang.Integer.toUnsignedLong;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;

/**
 * A module's memory: up to 4 GiB of little-endian bytes outside the heap, reused from one run to
 * the next.
 *
 * <p>Addresses and lengths are unsigned. An access outside the current size throws a {@link Trap}.
 */
public final class LinearMemory {
  public static final int PAGE_BYTES = 65_536;

  public static final ValueLayout.OfShort SHORT =
      ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  public static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  public static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  /** The size of a module that declares no memory: in nodeos even an empty range is outside it. */
  private static final int ABSENT = -1;

  /** From this length on, the C library's speed makes up for the cost of calling it. */
  private static final int BULK_BYTES = 512;

  private final NativeBlock block = new NativeBlock();
  private long base;
  private long size = ABSENT;
  private int maxPages;
  private long bytesMoved;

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
  public long size() {
    return size;
  }

  /** Where address 0 lies in {@link NativeBlock#ADDRESS_SPACE}, until the memory grows. */
  public long base() {
    return base;
  }

  public int pages() {
    return (int) (size / PAGE_BYTES);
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
    long newSize = (long) pages * PAGE_BYTES;
    if (newSize > size) {
      base = block.reserve(newSize);
      Libc.memset(base + size, (byte) 0, newSize - size);
      bytesMoved += newSize - size;
    }
    size = newSize;
  }

  /** How many bytes the methods of this class have read or written since the last call of this. */
  public long takeBytesMoved() {
    long taken = bytesMoved;
    bytesMoved = 0;
    return taken;
  }

  /** Traps unless the range is in memory. An empty range may start at the very end. */
  public void check(int address, int length) {
    check(address, toUnsignedLong(length));
  }

  /** As {@link #check(int, int)}, for a non-negative length that is a count times a size. */
  public void check(int address, long length) {
    if (length > size - toUnsignedLong(address)) {
      throw new Trap(Trap.Kind.MEMORY_ACCESS);
    }
  }

  private long locate(int address, int length) {
    check(address, length);
    bytesMoved += toUnsignedLong(length);
    return base + toUnsignedLong(address);
  }

  public byte getByte(int address) {
    return ADDRESS_SPACE.get(JAVA_BYTE, locate(address, Byte.BYTES));
  }

  public int getInt(int address) {
    return ADDRESS_SPACE.get(INT, locate(address, Integer.BYTES));
  }

  public long getLong(int address) {
    return ADDRESS_SPACE.get(LONG, locate(address, Long.BYTES));
  }

  public void putInt(int address, int value) {
    ADDRESS_SPACE.set(INT, locate(address, Integer.BYTES), value);
  }

  public void putLong(int address, long value) {
    ADDRESS_SPACE.set(LONG, locate(address, Long.BYTES), value);
  }

  /** A copy of a range. */
  public byte[] read(int address, int length) {
    check(address, length);
    var copy = new byte[length];
    read(address, copy, length);
    return copy;
  }

  /** A range where it lies, for use until the memory is next written or resized. */
  public MemorySegment view(int address, int length) {
    return ADDRESS_SPACE.asSlice(locate(address, length), length).asReadOnly();
  }

  /** Copies a range to the start of an array. */
  public void read(int address, byte[] target, int length) {
    MemorySegment.copy(ADDRESS_SPACE, JAVA_BYTE, locate(address, length), target, 0, length);
  }

  public void write(int address, byte[] source) {
    write(address, source, 0, source.length);
  }

  public void write(int address, byte[] source, int from, int length) {
    MemorySegment.copy(source, from, ADDRESS_SPACE, JAVA_BYTE, locate(address, length), length);
  }

  public void write(int address, MemorySegment source, int from, int length) {
    MemorySegment.copy(source, from, ADDRESS_SPACE, locate(address, length), length);
  }

  /** Copies a range; the two may overlap. */
  public void copy(int to, int from, int length) {
    long target = locate(to, length);
    long source = locate(from, length);
    long bytes = toUnsignedLong(length);
    if (bytes <= 2 * Long.BYTES) {
      copyField(target, source, length);
    } else if (bytes < BULK_BYTES) {
      MemorySegment.copy(ADDRESS_SPACE, source, ADDRESS_SPACE, target, bytes);
    } else {
      Libc.memmove(target, source, bytes);
    }
  }

  /** Contracts pack a row with one copy for each field. Two words, which may overlap, cover it. */
  private static void copyField(long target, long source, int length) {
    if (length >= Long.BYTES) {
      long last = ADDRESS_SPACE.get(LONG, source + length - Long.BYTES);
      ADDRESS_SPACE.set(LONG, target, ADDRESS_SPACE.get(LONG, source));
      ADDRESS_SPACE.set(LONG, target + length - Long.BYTES, last);
    } else if (length >= Integer.BYTES) {
      int last = ADDRESS_SPACE.get(INT, source + length - Integer.BYTES);
      ADDRESS_SPACE.set(INT, target, ADDRESS_SPACE.get(INT, source));
      ADDRESS_SPACE.set(INT, target + length - Integer.BYTES, last);
    } else if (length >= Short.BYTES) {
      short last = ADDRESS_SPACE.get(SHORT, source + length - Short.BYTES);
      ADDRESS_SPACE.set(SHORT, target, ADDRESS_SPACE.get(SHORT, source));
      ADDRESS_SPACE.set(SHORT, target + length - Short.BYTES, last);
    } else if (length == 1) {
      ADDRESS_SPACE.set(JAVA_BYTE, target, ADDRESS_SPACE.get(JAVA_BYTE, source));
    }
  }

  public void fill(int address, int length, byte value) {
    Libc.memset(locate(address, length), value, toUnsignedLong(length));
  }

  /** Orders two ranges by their unsigned bytes: -1, 0 or 1. */
  public int compare(int left, int right, int length) {
    long first = locate(left, length);
    long second = locate(right, length);
    long bytes = toUnsignedLong(length);
    long at =
        MemorySegment.mismatch(
            ADDRESS_SPACE, first, first + bytes, ADDRESS_SPACE, second, second + bytes);
    return at < 0
        ? 0
        : Integer.signum(Byte.compareUnsigned(getByte(left + (int) at), getByte(right + (int) at)));
  }

  /** The length of the zero-terminated string at an address; traps if it never ends. */
  public long stringLength(int address) {
    long room = size - toUnsignedLong(address);
    long length = Libc.strnlen(locate(address, 1), room);
    bytesMoved += length;
    if (length == room) {
      throw new Trap(Trap.Kind.MEMORY_ACCESS);
    }
    return length;
  }
}
