package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Lmdb.MEMORY;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

/**
 * Asks the system for the pages that a cursor is about to reach.
 *
 * <p>The system's own read-ahead is off: it would fetch hundreds of pages for one row, and once
 * checkpoints have moved pages about, their neighbours in the file are the wrong ones. Instead, a
 * cursor that goes from one leaf to the next is given as many more leaves as it has passed. LMDB
 * has no call that tells which those are, so they are read from the cursor's branch page.
 */
final class ReadAhead {
  // MDB_cursor in LMDB 0.9: the depth of the leaf, and the page and position at each depth.
  private static final int CURSOR_DEPTH = 66;
  private static final int CURSOR_PAGES = 72;
  private static final int CURSOR_POSITIONS = 328;

  // A page begins with its number. The offsets of its nodes follow the header.
  private static final int PAGE_FLAGS = 10;
  private static final int PAGE_OFFSETS_END = 12;
  private static final int PAGE_HEADER = 16;

  /** Marks a writer's copy of a page, which lies outside the map. */
  private static final int PAGE_IS_DIRTY = 0x10;

  // A branch's node begins with a page number of 48 bits; a leaf's with the size of its value.
  private static final long PAGE_NUMBER_MASK = (1L << 48) - 1;
  private static final int NODE_FLAGS = 4;
  private static final int NODE_KEY_SIZE = 6;
  private static final int NODE_HEADER = 8;
  private static final int VALUE_IS_APART = 1;

  /** Fewer steps than this happen by chance. */
  private static final int SCAN_STEPS = 2;

  /** A larger value waits until it is read: a leaf of them could fill the memory. */
  private static final int VALUE_BYTES_MAX = 64 << 10;

  private final long cursor;
  private final int pageBytes;
  private long leaf;
  private long branch;
  private int position;
  private int branchSize;
  private int steps;
  private int requestedEnd;
  private boolean readsValues;

  ReadAhead(long cursor, int pageBytes) {
    this.cursor = cursor;
    this.pageBytes = pageBytes;
  }

  /** Follows a move that found a key. */
  void onMove() {
    int depth = u16(cursor + CURSOR_DEPTH);
    long reached = pageAt(depth);
    if (reached != leaf && depth > 0) {
      leaf = reached;
      onLeaf(pageAt(depth - 1), u16(cursor + CURSOR_POSITIONS + (depth - 1L) * Short.BYTES));
    }
  }

  /** Notes that a value was read. A walk over keys alone is spared the values' pages. */
  void onValue() {
    readsValues = true;
  }

  private void onLeaf(long newBranch, int newPosition) {
    boolean isNext =
        newBranch == branch
            ? newPosition == position + 1
            : newPosition == 0 && position == branchSize - 1;
    steps = isNext ? Math.min(steps + 1, pageBytes) : 0;
    if (!isNext || newBranch != branch) {
      requestedEnd = 0;
    }
    branch = newBranch;
    branchSize = nodeCount(branch);
    position = newPosition;
    if (steps >= SCAN_STEPS && (u16(leaf + PAGE_FLAGS) & PAGE_IS_DIRTY) == 0) {
      long map = leaf - MEMORY.get(JAVA_LONG, leaf) * pageBytes;
      if (readsValues) {
        requestValues(map);
      }
      if (requestedEnd <= position + 1 + steps / 2) {
        requestLeaves(map);
      }
    }
    readsValues = false;
  }

  private void requestLeaves(long map) {
    int end = Math.min(position + 1 + steps, branchSize);
    for (int next = Math.max(requestedEnd, position + 1); next < end; ) {
      long first = child(next++);
      int count = 1;
      for (; next < end && child(next) == first + count; next++) {
        count++;
      }
      Lmdb.willNeed(map + first * pageBytes, (long) count * pageBytes);
    }
    requestedEnd = end;
  }

  /** A value of more than half a page has pages of its own. */
  private void requestValues(long map) {
    for (int i = 0, count = nodeCount(leaf); i < count; i++) {
      long node = node(leaf, i);
      int size = MEMORY.get(JAVA_INT_UNALIGNED, node);
      if ((u16(node + NODE_FLAGS) & VALUE_IS_APART) != 0 && size <= VALUE_BYTES_MAX) {
        long page = MEMORY.get(JAVA_LONG_UNALIGNED, node + NODE_HEADER + u16(node + NODE_KEY_SIZE));
        Lmdb.willNeed(map + page * pageBytes, (long) PAGE_HEADER + size);
      }
    }
  }

  private long pageAt(int depth) {
    return MEMORY.get(JAVA_LONG, cursor + CURSOR_PAGES + (long) depth * Long.BYTES);
  }

  private long child(int index) {
    return MEMORY.get(JAVA_LONG_UNALIGNED, node(branch, index)) & PAGE_NUMBER_MASK;
  }

  private static int nodeCount(long page) {
    return (u16(page + PAGE_OFFSETS_END) - PAGE_HEADER) / Short.BYTES;
  }

  private static long node(long page, int index) {
    return page + u16(page + PAGE_HEADER + (long) index * Short.BYTES);
  }

  private static int u16(long address) {
    return Short.toUnsignedInt(MEMORY.get(JAVA_SHORT, address));
  }
}
