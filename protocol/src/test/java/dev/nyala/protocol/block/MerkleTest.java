package dev.nyala.protocol.block;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MerkleTest {
  private static final List<Digest> LEAVES =
      IntStream.range(0, 70).mapToObj(i -> Digest.of(new byte[] {(byte) i})).toList();

  @Test
  void bothFormsOfSavannasTreeFollowItsDefinition() {
    IncrementalMerkle tree = IncrementalMerkle.EMPTY;
    for (int count = 1; count <= LEAVES.size(); count++) {
      tree = IncrementalMerkle.read(new ByteReader(tree.append(LEAVES.get(count - 1)).pack()));
      List<Digest> leaves = LEAVES.subList(0, count);
      assertThat(tree.root()).isEqualTo(Merkle.root(leaves)).isEqualTo(savanna(leaves));
    }
  }

  @Test
  void bothFormsOfTheLegacyTreeFollowItsDefinition() {
    LegacyIncrementalMerkle tree = LegacyIncrementalMerkle.EMPTY;
    for (int count = 1; count <= LEAVES.size(); count++) {
      tree =
          LegacyIncrementalMerkle.read(new ByteReader(tree.append(LEAVES.get(count - 1)).pack()));
      List<Digest> leaves = LEAVES.subList(0, count);
      int width = Integer.highestOneBit(2 * count - 1);
      assertThat(tree.root()).isEqualTo(Merkle.legacyRoot(leaves)).isEqualTo(legacy(leaves, width));
    }
  }

  @Test
  void aTreeWithNoLeavesHasTheZeroRoot() {
    assertThat(
            List.of(
                Merkle.root(List.of()),
                Merkle.legacyRoot(List.of()),
                IncrementalMerkle.EMPTY.root(),
                LegacyIncrementalMerkle.EMPTY.root()))
        .containsOnly(Digest.ZERO);
  }

  /** The left subtree is the largest complete one that leaves something for the right. */
  private static Digest savanna(List<Digest> leaves) {
    int split = Integer.highestOneBit(leaves.size() - 1);
    return split == 0
        ? leaves.getFirst()
        : Digest.ofPair(
            savanna(leaves.subList(0, split)), savanna(leaves.subList(split, leaves.size())));
  }

  /** A missing right subtree is a copy of the left, and a child's first bit tells its side. */
  private static Digest legacy(List<Digest> leaves, int width) {
    if (width == 1) {
      return leaves.getFirst();
    }
    int split = Math.min(width / 2, leaves.size());
    byte[] left = legacy(leaves.subList(0, split), width / 2).toArray();
    byte[] right =
        split == leaves.size()
            ? left.clone()
            : legacy(leaves.subList(split, leaves.size()), width / 2).toArray();
    left[0] = (byte) (left[0] & 0x7f);
    right[0] = (byte) (right[0] | 0x80);
    return Digest.ofPair(Digest.fromBytes(left), Digest.fromBytes(right));
  }
}
