package dev.nyala.protocol.block;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/**
 * A tree whose root equals {@link Merkle#root} of all the leaves appended, in logarithmic space.
 *
 * @param mask the number of leaves; each set bit stands for one complete subtree
 * @param trees the roots of those subtrees, largest first
 */
public record IncrementalMerkle(long mask, List<Digest> trees) implements Packable {
  public static final IncrementalMerkle EMPTY = new IncrementalMerkle(0, List.of());

  public IncrementalMerkle {
    trees = List.copyOf(trees);
    if (trees.size() != Long.bitCount(mask)) {
      throw ErrorCode.ASSERT.because(
          "a Merkle tree of " + mask + " leaves cannot have " + trees.size() + " subtrees");
    }
  }

  public static IncrementalMerkle read(ByteReader in) {
    return new IncrementalMerkle(in.readUint64(), in.readList(ByteReader::readDigest));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(mask).writeList(trees, ByteWriter::writeDigest);
  }

  /** Adds one in binary: each carry merges two subtrees of the same size. */
  public IncrementalMerkle append(Digest leaf) {
    int kept = trees.size() - Long.numberOfTrailingZeros(~mask);
    Digest[] next = trees.subList(0, kept).toArray(new Digest[kept + 1]);
    next[kept] = foldRight(trees.subList(kept, trees.size()), leaf);
    return new IncrementalMerkle(mask + 1, List.of(next));
  }

  public Digest root() {
    return trees.isEmpty()
        ? Digest.ZERO
        : foldRight(trees.subList(0, trees.size() - 1), trees.getLast());
  }

  private static Digest foldRight(List<Digest> lefts, Digest right) {
    Digest node = right;
    for (Digest left : lefts.reversed()) {
      node = Digest.ofPair(left, node);
    }
    return node;
  }
}
