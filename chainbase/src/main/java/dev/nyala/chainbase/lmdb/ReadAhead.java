package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Layout.NODE_FLAGS;
import static dev.nyala.chainbase.lmdb.Layout.NODE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.NODE_KEY_SIZE;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_FLAGS;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_IS_DIRTY;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_NUMBER_MASK;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_OFFSETS_END;
import static dev.nyala.chainbase.lmdb.Layout.VALUE_IS_APART;
import static dev.nyala.chainbase.lmdb.Layout.u16;
import static dev.nyala.chainbase.lmdb.Lmdb.MEMORY;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

/**
 * Asks the system for the pages that a cursor is about to reach.
 *
 * <p>The system's own read-ahead is off: it would fetch hundreds of pages for one row, and once
 * checkpoints have moved pages about, their neighbours in the file are the wrong ones. Instead, a
 * cursor that goes from one leaf to the next is given as many more leaves as it has passed. LMDB
 * has no call that tells which those are, so they are read from the cursor's branch page.
 */
final class ReadAhead {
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
    int depth = Layout.depthOf(cursor);
    long reached = Layout.pageOf(cursor, depth);
    if (reached != leaf && depth > 0) {
      leaf = reached;
      onLeaf(Layout.pageOf(cursor, depth - 1), Layout.positionOf(cursor, depth - 1));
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

  private long child(int index) {
    return MEMORY.get(JAVA_LONG_UNALIGNED, node(branch, index)) & PAGE_NUMBER_MASK;
  }

  private static int nodeCount(long page) {
    return (u16(page + PAGE_OFFSETS_END) - PAGE_HEADER) / Short.BYTES;
  }

  private static long node(long page, int index) {
    return page + u16(page + PAGE_HEADER + (long) index * Short.BYTES);
  }
}
