package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Layout.NODE_FLAGS;
import static dev.nyala.chainbase.lmdb.Layout.NODE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.NODE_KEY_SIZE;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_COUNT;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_FLAGS;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_IS_LEAF;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_IS_OVERFLOW;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_NODES_START;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_OFFSETS_END;
import static dev.nyala.chainbase.lmdb.Layout.VALUE_IS_APART;
import static dev.nyala.chainbase.lmdb.Layout.VALUE_IS_TREE;
import static dev.nyala.chainbase.lmdb.Layout.putU16;
import static dev.nyala.chainbase.lmdb.Layout.putU32;
import static dev.nyala.chainbase.lmdb.Layout.putU64;
import static dev.nyala.chainbase.lmdb.Layout.u16;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Writes one B+tree of a {@link PageFile} from entries in ascending order, with every leaf full.
 * Leaves are gathered, and get their numbers when they are written together.
 */
final class TreeWriter {
  /** What LMDB records of a tree. */
  record Tree(int depth, long branches, long leaves, long overflowPages, long entries, long root) {
    static final int BYTES = 48;
    static final Tree EMPTY = new Tree(0, 0, 0, 0, 0, -1);

    void write(ByteBuffer out, int pad, int flags) {
      out.putInt(pad).putShort((short) flags).putShort((short) depth);
      out.putLong(branches).putLong(leaves).putLong(overflowPages).putLong(entries).putLong(root);
    }
  }

  private static final int GATHERED_BYTES = 256 << 10;

  private final PageFile file;
  private final int pageBytes;
  private final int labelBytes;
  private final int nodeFlags;

  /** Two nodes of this size fill a leaf. The value of a larger one gets pages of its own. */
  private final int nodeBytesMax;

  private final BranchLevel parents;
  private byte[] gathered = {};

  // Places in the gathered leaves: the end of the last one, of its offsets, and its newest node.
  private int leafEnd;
  private int offsetsEnd;
  private int lastNode;

  private long leaves;
  private long overflowPages;
  private long entries;

  private TreeWriter(PageFile file, int labelBytes, int nodeFlags) {
    this.file = file;
    this.labelBytes = labelBytes;
    this.nodeFlags = nodeFlags;
    pageBytes = file.pageBytes();
    nodeBytesMax = (pageBytes - PAGE_HEADER) / 2 - Short.BYTES;
    parents = new BranchLevel(file);
  }

  /** For the keys of a space's top {@link Level}, before which it puts their label. */
  static TreeWriter ofSpace(PageFile file) {
    return new TreeWriter(file, Level.TOP.labelBytes(), 0);
  }

  /** For LMDB's main tree, which has a {@link Tree} under the name of each database. */
  static TreeWriter ofDatabases(PageFile file) {
    return new TreeWriter(file, 0, VALUE_IS_TREE);
  }

  /** Adds an entry whose value follows its key, if that is above the last. Tells whether it is. */
  boolean append(byte[] source, int keyAt, int keyLength, int valueLength) {
    if (entries > 0 && !isAboveLast(source, keyAt, keyLength)) {
      return false;
    }
    if (NODE_HEADER + labelBytes + keyLength + valueLength <= nodeBytesMax) {
      int at = addNode(keyLength, valueLength, valueLength, nodeFlags);
      System.arraycopy(source, keyAt, gathered, at, keyLength + valueLength);
    } else {
      int at = addNode(keyLength, valueLength, Long.BYTES, nodeFlags | VALUE_IS_APART);
      System.arraycopy(source, keyAt, gathered, at, keyLength);
      putU64(gathered, at + keyLength, writeApart(source, keyAt + keyLength, valueLength));
    }
    return true;
  }

  /** Writes the last leaves, and the branches above them. */
  Tree finish() {
    if (entries == 0) {
      return Tree.EMPTY;
    }
    closeLeaf();
    writeLeaves();
    long root = parents.finish();
    return new Tree(1 + parents.height(), parents.pages(), leaves, overflowPages, entries, root);
  }

  private boolean isAboveLast(byte[] source, int keyAt, int keyLength) {
    int last = lastNode + NODE_HEADER;
    int lastEnd = last + u16(gathered, lastNode + NODE_KEY_SIZE);
    return Arrays.compareUnsigned(
            source, keyAt, keyAt + keyLength, gathered, last + labelBytes, lastEnd)
        > 0;
  }

  /** Returns where the node's key goes. Its label is a zero, as all of a new leaf is. */
  private int addNode(int keyLength, int valueLength, int bytesAfterKey, int flags) {
    int size = Layout.nodeBytes(labelBytes + keyLength + bytesAfterKey);
    if (lastNode - size < offsetsEnd + Short.BYTES) {
      beginLeaf();
    }
    lastNode -= size;
    putU16(gathered, offsetsEnd, lastNode - (leafEnd - pageBytes));
    offsetsEnd += Short.BYTES;
    putU32(gathered, lastNode, valueLength);
    putU16(gathered, lastNode + NODE_FLAGS, flags);
    putU16(gathered, lastNode + NODE_KEY_SIZE, labelBytes + keyLength);
    entries++;
    return lastNode + NODE_HEADER + labelBytes;
  }

  private void beginLeaf() {
    if (entries == 0) {
      gathered = new byte[GATHERED_BYTES];
    } else {
      closeLeaf();
    }
    if (leafEnd == gathered.length) {
      writeLeaves();
    }
    offsetsEnd = leafEnd + PAGE_HEADER;
    leafEnd += pageBytes;
    lastNode = leafEnd;
  }

  private void closeLeaf() {
    int leaf = leafEnd - pageBytes;
    putU16(gathered, leaf + PAGE_FLAGS, PAGE_IS_LEAF);
    putU16(gathered, leaf + PAGE_OFFSETS_END, offsetsEnd - leaf);
    putU16(gathered, leaf + PAGE_NODES_START, lastNode - leaf);
    leaves++;
  }

  private void writeLeaves() {
    long first = file.allocate(leafEnd / pageBytes);
    for (int leaf = 0; leaf < leafEnd; leaf += pageBytes) {
      long number = first + leaf / pageBytes;
      putU64(gathered, leaf, number);
      int node = leaf + u16(gathered, leaf + PAGE_HEADER);
      int key = node + NODE_HEADER;
      parents.add(
          Arrays.copyOfRange(gathered, key, key + u16(gathered, node + NODE_KEY_SIZE)), number);
    }
    file.write(first, gathered, leafEnd);
    Arrays.fill(gathered, (byte) 0);
    leafEnd = 0;
  }

  /** Writes a value to pages of its own, and returns the number of the first. */
  private long writeApart(byte[] source, int valueAt, int length) {
    int count = Math.ceilDiv(PAGE_HEADER + length, pageBytes);
    long first = file.allocate(count);
    byte[] pages = new byte[count * pageBytes];
    putU64(pages, 0, first);
    putU16(pages, PAGE_FLAGS, PAGE_IS_OVERFLOW);
    putU32(pages, PAGE_COUNT, count);
    System.arraycopy(source, valueAt, pages, PAGE_HEADER, length);
    file.write(first, pages, pages.length);
    overflowPages += count;
    return first;
  }
}
