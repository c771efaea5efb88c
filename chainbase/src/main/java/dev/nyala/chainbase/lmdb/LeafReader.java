package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Layout.NODE_FLAGS;
import static dev.nyala.chainbase.lmdb.Layout.NODE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.NODE_KEY_SIZE;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_OFFSETS_END;
import static dev.nyala.chainbase.lmdb.Layout.u16;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.nyala.chainbase.EntryBuffer;
import dev.nyala.chainbase.Key;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Takes entries straight from the leaf that a cursor is on, which spares a call for each. */
final class LeafReader {
  private final byte[] page;

  LeafReader(int pageBytes) {
    page = new byte[pageBytes];
  }

  /**
   * Adds the entries from the cursor's on that are below {@code end}, and tells whether there were
   * any. It stops at a long key, and at a value that is not in the leaf.
   */
  boolean read(long cursor, @Nullable Key end, EntryBuffer into) {
    int depth = Layout.depthOf(cursor);
    MemorySegment.copy(Lmdb.MEMORY, JAVA_BYTE, Layout.pageOf(cursor, depth), page, 0, page.length);
    int first = PAGE_HEADER + Layout.positionOf(cursor, depth) * Short.BYTES;
    return addFrom(first, end == null ? null : end.toBytes(), into) > first;
  }

  /** Goes through the offsets of the nodes, and returns where it stopped. */
  private int addFrom(int first, byte @Nullable [] end, EntryBuffer into) {
    int at = first;
    for (int offsetsEnd = u16(page, PAGE_OFFSETS_END); at < offsetsEnd; at += Short.BYTES) {
      int node = u16(page, at);
      int keyAt = node + NODE_HEADER + 1;
      int keyLength = u16(page, node + NODE_KEY_SIZE) - 1;
      boolean isWhole =
          page[node + NODE_HEADER] == Level.TOP_LABEL
              && keyLength <= Level.CHUNK_BYTES
              && u16(page, node + NODE_FLAGS) == 0;
      if (!isWhole || (end != null && !isBelow(keyAt, keyLength, end))) {
        break;
      }
      into.add(page, keyAt, keyLength, Layout.u32(page, node));
    }
    return at;
  }

  private boolean isBelow(int keyAt, int keyLength, byte[] end) {
    return Arrays.compareUnsigned(page, keyAt, keyAt + keyLength, end, 0, end.length) < 0;
  }
}
