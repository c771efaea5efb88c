package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Lmdb.MEMORY;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * How LMDB 0.9 lays out its pages and its cursors, on the 64-bit little-endian machines that it is
 * loaded on. The pages are version 1 of its file format.
 */
final class Layout {
  // A page begins with its number. The offsets of its nodes follow the header, in the order of
  // their keys, and the nodes fill it from the end.
  static final int PAGE_FLAGS = 10;
  static final int PAGE_OFFSETS_END = 12;
  static final int PAGE_NODES_START = 14;
  static final int PAGE_HEADER = 16;

  /** In the first of the pages that a large value has to itself: how many they are. */
  static final int PAGE_COUNT = 12;

  static final int PAGE_IS_BRANCH = 0x01;
  static final int PAGE_IS_LEAF = 0x02;
  static final int PAGE_IS_OVERFLOW = 0x04;
  static final int PAGE_IS_META = 0x08;

  /** Marks a writer's copy of a page, which lies outside the map. */
  static final int PAGE_IS_DIRTY = 0x10;

  // A branch's node begins with a page number of 48 bits; a leaf's with the size of its value. The
  // key follows the header, and in a leaf the value follows the key.
  static final long PAGE_NUMBER_MASK = (1L << 48) - 1;
  static final int NODE_FLAGS = 4;
  static final int NODE_KEY_SIZE = 6;
  static final int NODE_HEADER = 8;

  /** The number of an overflow page stands in the value's place. */
  static final int VALUE_IS_APART = 0x01;

  /** The value describes a named database. */
  static final int VALUE_IS_TREE = 0x02;

  // MDB_cursor: the depth of the leaf, and the page and position at each depth.
  private static final int CURSOR_DEPTH = 66;
  private static final int CURSOR_PAGES = 72;
  private static final int CURSOR_POSITIONS = 328;

  private static final VarHandle U16 =
      MethodHandles.byteArrayViewVarHandle(char[].class, LITTLE_ENDIAN);
  private static final VarHandle U32 =
      MethodHandles.byteArrayViewVarHandle(int[].class, LITTLE_ENDIAN);
  private static final VarHandle U64 =
      MethodHandles.byteArrayViewVarHandle(long[].class, LITTLE_ENDIAN);

  private Layout() {}

  static int depthOf(long cursor) {
    return u16(cursor + CURSOR_DEPTH);
  }

  static long pageOf(long cursor, int depth) {
    return MEMORY.get(JAVA_LONG, cursor + CURSOR_PAGES + (long) depth * Long.BYTES);
  }

  static int positionOf(long cursor, int depth) {
    return u16(cursor + CURSOR_POSITIONS + (long) depth * Short.BYTES);
  }

  static int u16(long address) {
    return Short.toUnsignedInt(MEMORY.get(JAVA_SHORT, address));
  }

  static int u16(byte[] page, int at) {
    return (char) U16.get(page, at);
  }

  static int u32(byte[] page, int at) {
    return (int) U32.get(page, at);
  }

  static void putU16(byte[] page, int at, int value) {
    U16.set(page, at, (char) value);
  }

  static void putU32(byte[] page, int at, int value) {
    U32.set(page, at, value);
  }

  static void putU64(byte[] page, int at, long value) {
    U64.set(page, at, value);
  }

  /** Returns the room that a node takes, without its offset. Nodes begin at even places. */
  static int nodeBytes(int keyAndValueBytes) {
    return (NODE_HEADER + keyAndValueBytes + 1) & ~1;
  }
}
