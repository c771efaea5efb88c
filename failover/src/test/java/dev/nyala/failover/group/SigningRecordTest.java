package dev.nyala.failover.group;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.production.Watermark;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SigningRecordTest {
  private static final Name PRODUCER = Name.of("producer");
  private static final BlsPublicKey KEY = BlsPrivateKey.fromSeed(new byte[32]).publicKey();

  private SigningRecord record =
      SigningRecord.EMPTY.apply("a", new Change.Appoint(0, "a")).orElseThrow();

  private boolean accepts(String author, Change change) {
    Optional<SigningRecord> next = record.apply(author, Change.read(new ByteReader(change.pack())));
    record = SigningRecord.read(new ByteReader(next.orElse(record).pack()));
    return next.isPresent();
  }

  private static Change savanna(long blockNum, long slot) {
    return new Change.Block(
        PRODUCER, new Watermark(blockNum, new BlockTimestamp(slot)), Optional.empty(), Bytes.EMPTY);
  }

  private static Change dpos(long blockNum, long slot, int confirmed) {
    return new Change.Block(
        PRODUCER,
        new Watermark(blockNum, new BlockTimestamp(slot)),
        Optional.of(blockNum - confirmed),
        Bytes.EMPTY);
  }

  private static BlockRef ref(int slot) {
    return new BlockRef(new Digest(slot, 1, 1, 1), new BlockTimestamp(slot), Digest.ZERO, 0, 0);
  }

  private static Map<BlsPublicKey, FinalizerSafetyState> safety(
      int lastVote, int lock, int otherBranch) {
    return Map.of(
        KEY, new FinalizerSafetyState(ref(lastVote), ref(lock), new BlockTimestamp(otherBranch)));
  }

  @Test
  void noSlotComesTwiceThoughUnderSavannaAHeightMay() {
    assertThat(accepts("a", savanna(10, 100))).isTrue();
    assertThat(accepts("a", savanna(11, 100))).isFalse();
    assertThat(accepts("a", savanna(11, 99))).isFalse();
    assertThat(accepts("a", savanna(10, 101))).isTrue();
  }

  @Test
  void underDposNoHeightIsSignedOrConfirmedTwice() {
    assertThat(accepts("a", dpos(10, 100, 0))).isTrue();
    assertThat(accepts("a", dpos(10, 101, 0))).isFalse();
    assertThat(accepts("a", dpos(15, 110, 5))).isFalse();
    assertThat(accepts("a", dpos(15, 110, 4))).isTrue();
  }

  @Test
  void aSignerThatWasReplacedIsRefused() {
    assertThat(accepts("c", new Change.Appoint(1, "b"))).isTrue();
    assertThat(accepts("a", savanna(10, 100))).isFalse();
    assertThat(accepts("a", new Change.Vote(Map.of(), safety(5, 3, 0)))).isFalse();
    assertThat(accepts("a", new Change.Appoint(1, "a"))).isFalse();
  }

  @Test
  void aVoteThatWasDecidedByAnOutdatedRecordIsRefused() {
    assertThat(accepts("a", new Change.Vote(Map.of(), safety(5, 3, 0)))).isTrue();
    assertThat(accepts("a", new Change.Vote(Map.of(), safety(6, 3, 0)))).isFalse();
    assertThat(accepts("a", new Change.Vote(safety(5, 3, 0), safety(6, 4, 0)))).isTrue();
  }

  @Test
  void joiningKeepsTheLatestVoteAndTheLatestLockOfBothFiles() {
    assertThat(accepts("a", new Change.Join(Map.of(), safety(9, 3, 0)))).isTrue();
    assertThat(accepts("b", new Change.Join(Map.of(), safety(9, 3, 0)))).isTrue();
    assertThat(record.safety()).isEqualTo(safety(9, 3, 0));
    assertThat(accepts("c", new Change.Join(Map.of(), safety(7, 5, 0)))).isTrue();
    assertThat(record.safety()).isEqualTo(safety(9, 5, 7));
  }

  @Test
  void joiningBringsTheBlocksThatAMemberSignedAlone() {
    var signedAlone = Map.of(PRODUCER, new Watermark(10, new BlockTimestamp(100)));
    assertThat(accepts("b", new Change.Join(signedAlone, Map.of()))).isTrue();
    assertThat(accepts("a", dpos(10, 101, 0))).isFalse();
  }
}
