package dev.nyala.chain.consensus.finality;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.Policies;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.Merkle;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What light clients rebuild, restated from the protocol's layouts. */
class FinalityProofTest {
  private final Claims branch = new Claims();

  @Test
  void aHeaderCommitsToTheLeavesUpToTheBlockThatItClaims() {
    var leaves = new ArrayList<Digest>();
    FinalityTree tree = FinalityTree.EMPTY;
    for (int i = 0; i < 12; i++) {
      BlockRef block = branch.tip();
      var actionRoot = new Digest(0, 0, 0, i);
      tree = tree.append(block, branch.core, actionRoot);
      leaves.add(
          new ByteWriter()
              .writeUint32(1)
              .writeUint32(0)
              .writeUint32(block.blockNum())
              .writeBlockTimestamp(block.timestamp())
              .writeBlockTimestamp(
                  i == 0 ? BlockTimestamp.ZERO : Claims.timeOf(block.blockNum() - 1))
              .writeDigest(block.finalityDigest())
              .writeDigest(actionRoot)
              .digest());
      for (long claimed = branch.core.latestClaim().blockNum();
          claimed <= block.blockNum();
          claimed++) {
        int count = (int) (claimed - Claims.FIRST + 1);
        assertThat(tree.rootFor(claimed, branch.core))
            .isEqualTo(count == 1 ? Digest.ZERO : Merkle.root(leaves.subList(0, count)));
      }
      assertThat(FinalityTree.read(new ByteReader(tree.pack()))).isEqualTo(tree);
      if (i % 4 == 1) {
        branch.stall();
      } else {
        branch.certify();
      }
    }
  }

  @Test
  void theReversibleRootCoversTheAncestorsAfterTheFinalOne() {
    for (int i = 0; i < 12; i++) {
      if (i % 5 < 3) {
        branch.stall();
      } else {
        branch.certify();
      }
      List<Digest> leaves =
          branch.core.refs().stream()
              .skip(1)
              .map(
                  ref ->
                      new ByteWriter()
                          .writeUint32(ref.blockNum())
                          .writeBlockTimestamp(ref.timestamp())
                          .writeDigest(ref.finalityDigest())
                          .writeBlockTimestamp(Claims.timeOf(ref.blockNum() - 1))
                          .digest())
              .toList();
      assertThat(branch.core.reversibleBlocksRoot()).isEqualTo(Merkle.root(leaves));
    }
  }

  @Test
  void aCoreIsHashedWithoutItsAncestorsPolicyGenerations() {
    BlockRef first = branch.tip();
    branch.stall();
    var expected =
        new ByteWriter()
            .writeListSize(2)
            .writeUint32(10)
            .writeUint32(10)
            .writeBool(false)
            .writeUint32(11)
            .writeUint32(10)
            .writeBool(false);
    expected
        .writeListSize(1)
        .writeDigest(first.blockId())
        .writeBlockTimestamp(first.timestamp())
        .writeDigest(first.finalityDigest())
        .writeUint32(0);
    MessageDigest hash = Digest.newSha256();
    branch.core.hashInto(hash);
    assertThat(Digest.finish(hash)).isEqualTo(expected.digest());
  }

  @Test
  void stateHistorySpellsFinalizerKeysAsText() {
    Digest[] digests =
        IntStream.range(1, 5).mapToObj(i -> new Digest(0, 0, 0, i)).toArray(Digest[]::new);
    var data =
        new FinalityData(
            2,
            digests[0],
            digests[1],
            30,
            digests[2],
            new BlockTimestamp(40),
            digests[3],
            Optional.of(Policies.of(3, 7, 0)),
            5);
    var expected =
        new ByteWriter()
            .writeUint32(1)
            .writeUint32(0)
            .writeUint32(2)
            .writeDigest(digests[0])
            .writeDigest(digests[1])
            .writeUint32(30)
            .writeDigest(digests[2])
            .writeUint32(40)
            .writeDigest(digests[3]);
    expected
        .writeBool(true)
        .writeUint32(3)
        .writeUint64(7)
        .writeListSize(1)
        .writeString("")
        .writeUint64(1)
        .writeString(Policies.key(0).publicKey().toString())
        .writeUint32(5);
    assertThat(data.pack()).isEqualTo(expected.toArray());
  }
}
