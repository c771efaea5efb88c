package dev.nyala.protocol.block;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * A tree whose root equals {@link Merkle#legacyRoot} of all the leaves appended, in logarithmic
 * space. DPoS keeps one over the ids of all blocks.
 *
 * @param activeNodes the roots of the complete subtrees, smallest first, then the tree's root
 *     unless the tree is itself complete
 */
public record LegacyIncrementalMerkle(List<Digest> activeNodes, long nodeCount)
    implements Packable {
  public static final LegacyIncrementalMerkle EMPTY = new LegacyIncrementalMerkle(List.of(), 0);

  public LegacyIncrementalMerkle {
    activeNodes = List.copyOf(activeNodes);
    int subtrees = Long.bitCount(nodeCount);
    if (activeNodes.size() != (subtrees > 1 ? subtrees + 1 : subtrees)) {
      throw ErrorCode.ASSERT.because(
          "a Merkle tree of " + nodeCount + " leaves cannot have " + activeNodes.size() + " nodes");
    }
  }

  public static LegacyIncrementalMerkle read(ByteReader in) {
    return new LegacyIncrementalMerkle(in.readList(ByteReader::readDigest), in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeList(activeNodes, ByteWriter::writeDigest).writeUint64(nodeCount);
  }

  public LegacyIncrementalMerkle append(Digest leaf) {
    // The leaf first completes a subtree, which takes the place of the smaller ones it absorbs.
    int absorbed = Long.numberOfTrailingZeros(~nodeCount);
    Digest node = leaf;
    for (Digest left : activeNodes.subList(0, absorbed)) {
      node = Merkle.legacyParent(left, node);
    }
    List<Digest> larger = activeNodes.subList(absorbed, Long.bitCount(nodeCount));
    var next = new ArrayList<Digest>(larger.size() + 2);
    next.add(node);
    if (!larger.isEmpty()) {
      next.addAll(larger);
      next.add(climb(node, nodeCount >>> absorbed, larger.iterator()));
    }
    return new LegacyIncrementalMerkle(next, nodeCount + 1);
  }

  /** The root above {@code start}, the last node of its level, which lies at {@code index}. */
  private static Digest climb(Digest start, long index, Iterator<Digest> leftSiblings) {
    Digest node = start;
    for (long at = index; at != 0; at >>>= 1) {
      node = Merkle.legacyParent((at & 1) == 1 ? leftSiblings.next() : node, node);
    }
    return node;
  }

  public Digest root() {
    return activeNodes.isEmpty() ? Digest.ZERO : activeNodes.getLast();
  }
}
