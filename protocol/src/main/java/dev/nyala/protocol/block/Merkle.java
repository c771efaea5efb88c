package dev.nyala.protocol.block;

import dev.nyala.protocol.Digest;
import java.util.ArrayList;
import java.util.List;

/** The roots of the two kinds of Merkle tree. With no leaves, either root is zero. */
public final class Merkle {
  private static final long RIGHT_CHILD = Long.MIN_VALUE;

  private Merkle() {}

  /** Savanna's tree: a node with no sibling moves up as it is. */
  public static Digest root(List<Digest> leaves) {
    return fold(leaves, false);
  }

  /**
   * The tree of DPoS blocks: a node with no sibling pairs with itself, so repeating the last of an
   * odd number of leaves keeps the root.
   */
  public static Digest legacyRoot(List<Digest> leaves) {
    return fold(leaves, true);
  }

  /** The root over a block's receipts, in the tree of its protocol. */
  public static Digest transactionRoot(List<TransactionReceipt> receipts, boolean savanna) {
    var leaves = new ArrayList<Digest>(receipts.size());
    for (TransactionReceipt receipt : receipts) {
      leaves.add(receipt.digest());
    }
    return savanna ? root(leaves) : legacyRoot(leaves);
  }

  /** A legacy tree marks each child's side in its first bit before it hashes the two. */
  static Digest legacyParent(Digest left, Digest right) {
    return Digest.ofPair(
        new Digest(left.word0() & ~RIGHT_CHILD, left.word1(), left.word2(), left.word3()),
        new Digest(right.word0() | RIGHT_CHILD, right.word1(), right.word2(), right.word3()));
  }

  private static Digest fold(List<Digest> leaves, boolean legacy) {
    if (leaves.isEmpty()) {
      return Digest.ZERO;
    }
    Digest[] level = leaves.toArray(new Digest[0]);
    for (int width = level.length; width > 1; width = (width + 1) / 2) {
      for (int i = 0; i + 1 < width; i += 2) {
        level[i / 2] =
            legacy ? legacyParent(level[i], level[i + 1]) : Digest.ofPair(level[i], level[i + 1]);
      }
      if (width % 2 == 1) {
        Digest last = level[width - 1];
        level[width / 2] = legacy ? legacyParent(last, last) : last;
      }
    }
    return level[0];
  }
}
