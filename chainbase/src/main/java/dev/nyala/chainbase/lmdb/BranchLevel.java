package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Layout.NODE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.NODE_KEY_SIZE;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_FLAGS;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_IS_BRANCH;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_NODES_START;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_OFFSETS_END;
import static dev.nyala.chainbase.lmdb.Layout.putU16;
import static dev.nyala.chainbase.lmdb.Layout.putU64;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One level of the branch pages of a {@link TreeWriter}. It starts the level above when needed. */
final class BranchLevel {
  private static final byte[] NO_KEY = {};

  /** A page of the level below, and the least key under it. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Child(byte[] key, long page) {
    int bytes() {
      return Short.BYTES + Layout.nodeBytes(key.length);
    }
  }

  private final PageFile file;
  private final List<Child> children = new ArrayList<>();
  private int childBytes;
  private long pages;
  private @Nullable BranchLevel above;

  BranchLevel(PageFile file) {
    this.file = file;
  }

  void add(byte[] leastKey, long page) {
    var child = new Child(leastKey, page);
    if (PAGE_HEADER + childBytes + child.bytes() > file.pageBytes()) {
      // LMDB needs two children in every branch, and this one may be the last.
      Child carried = children.removeLast();
      var _ = writePage();
      keep(carried);
    }
    keep(child);
  }

  /** Writes what is left of this level and those above, and returns the page that is the root. */
  long finish() {
    return children.size() == 1 ? children.getFirst().page() : writePage().finish();
  }

  /** Returns the levels that have pages, from this one up. */
  int height() {
    return above == null ? 0 : 1 + above.height();
  }

  /** Returns the pages of this level and those above. */
  long pages() {
    return above == null ? 0 : pages + above.pages();
  }

  private void keep(Child child) {
    children.add(child);
    childBytes += child.bytes();
  }

  /** Returns the level above, which now has the page. */
  private BranchLevel writePage() {
    byte[] page = new byte[file.pageBytes()];
    int offsetsEnd = PAGE_HEADER;
    int node = page.length;
    for (Child child : children) {
      byte[] key = offsetsEnd == PAGE_HEADER ? NO_KEY : child.key(); // The first is in the parent.
      node -= Layout.nodeBytes(key.length);
      putU64(page, node, child.page());
      putU16(page, node + NODE_KEY_SIZE, key.length);
      System.arraycopy(key, 0, page, node + NODE_HEADER, key.length);
      putU16(page, offsetsEnd, node);
      offsetsEnd += Short.BYTES;
    }
    long number = file.allocate(1);
    putU64(page, 0, number);
    putU16(page, PAGE_FLAGS, PAGE_IS_BRANCH);
    putU16(page, PAGE_OFFSETS_END, offsetsEnd);
    putU16(page, PAGE_NODES_START, node);
    file.write(number, page, page.length);
    pages++;
    if (above == null) {
      above = new BranchLevel(file);
    }
    above.add(children.getFirst().key(), number);
    children.clear();
    childBytes = 0;
    return above;
  }
}
