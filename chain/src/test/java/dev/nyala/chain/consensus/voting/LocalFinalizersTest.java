package dev.nyala.chain.consensus.voting;

import static dev.nyala.chain.consensus.NextBlock.after;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.NextBlock;
import dev.nyala.chain.consensus.Policies;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocalFinalizersTest {
  private static final SavannaState FIRST = NextBlock.firstUnder(Policies.of(1, 2, 0, 1, 2));
  private static final SavannaState SECOND = after(FIRST).savanna();
  private static final SavannaState THIRD = after(SECOND).certifying(SECOND, true).savanna();

  private final List<String> writes = new ArrayList<>();
  private final SequencedMap<BlsPublicKey, FinalizerSafetyState> disk = new LinkedHashMap<>();

  private LocalFinalizers start(int... keys) {
    var finalizers =
        new LocalFinalizers(
            IntStream.of(keys).mapToObj(Policies::key).toList(),
            new SafetyStore() {
              @Override
              public Map<BlsPublicKey, FinalizerSafetyState> load() {
                return new LinkedHashMap<>(disk);
              }

              @Override
              public void save(SequencedMap<BlsPublicKey, FinalizerSafetyState> records) {
                writes.add("records");
                disk.clear();
                disk.putAll(records);
              }
            });
    finalizers.setDefault(BlockRef.NONE, FIRST.ref());
    return finalizers;
  }

  private List<VoteMessage> vote(LocalFinalizers finalizers, SavannaState block) {
    var cast = new ArrayList<VoteMessage>();
    finalizers.vote(block, () -> writes.add("block"), cast::add);
    return cast;
  }

  private static BlsPublicKey key(int finalizer) {
    return Policies.key(finalizer).publicKey();
  }

  /** A certificate on the third block. */
  private static VerifiableQc certificate(String votes) {
    return new VerifiableQc(
        new QuorumCertificate(3, Policies.votes(votes, BlsSignature.ZERO), Optional.empty()),
        THIRD.ref(),
        THIRD.votingPolicies());
  }

  @Test
  void onlyKeysInThePolicyVoteAndTheBlockIsSavedBeforeTheirRecords() {
    LocalFinalizers finalizers = start(0, 9);
    assertThat(finalizers.publicKeys()).containsExactlyInAnyOrder(key(0), key(9));
    assertThat(vote(finalizers, SECOND))
        .containsExactly(
            new VoteMessage(
                SECOND.id(),
                true,
                key(0),
                Policies.key(0).sign(Bytes.wrap(SECOND.finalityDigest().toArray()))));
    assertThat(writes).containsExactly("block", "records");
  }

  @Test
  void aRestartedNodeDoesNotVoteInASlotAgainAndWritesNothing() {
    assertThat(vote(start(0), SECOND)).hasSize(1);
    writes.clear();
    assertThat(vote(start(0), after(FIRST).variant(1).savanna())).isEmpty();
    assertThat(writes).isEmpty();
  }

  @Test
  void aVoteAfterAForkSwitchIsWeak() {
    LocalFinalizers finalizers = start(0);
    assertThat(vote(finalizers, SECOND)).hasSize(1);
    assertThat(vote(finalizers, after(FIRST).skipping(1).savanna()))
        .extracting(VoteMessage::strong)
        .containsExactly(false);
  }

  @Test
  void aKeyThatIsNoLongerConfiguredKeepsItsRecordAheadOfTheOthers() {
    assertThat(vote(start(0, 1), SECOND)).hasSize(2);
    BlsPublicKey first = disk.firstEntry().getKey();
    int kept = first.equals(key(0)) ? 0 : 1;
    assertThat(vote(start(kept), THIRD)).hasSize(1);
    assertThat(disk.keySet()).containsExactly(key(1 - kept), key(kept));
    assertThat(disk.get(key(1 - kept)).lastVote()).isEqualTo(SECOND.ref());
  }

  @ParameterizedTest
  @CsvSource({"ss-, 0", "-ss, 1", "ssw, 1"})
  void aStandbyLearnsOfItsKeysVoteFromAStrongCertificate(String votes, int votesCastAfterwards) {
    LocalFinalizers standby = start(0);
    standby.observe(certificate(votes), THIRD);
    assertThat(vote(standby, THIRD)).hasSize(votesCastAfterwards);
  }

  @Test
  void aNodeThatHasVotedLearnsNothingFromCertificates() {
    LocalFinalizers finalizers = start(0);
    assertThat(vote(finalizers, SECOND)).hasSize(1);
    finalizers.observe(certificate("sss"), THIRD);
    assertThat(vote(finalizers, THIRD)).hasSize(1);
  }

  @Test
  void aRecordThatWasDecidedElsewhereIsSavedAndBindsItsKey() {
    start(0)
        .adopt(
            Map.of(
                key(0), new FinalizerSafetyState(THIRD.ref(), SECOND.ref(), BlockTimestamp.ZERO)));
    assertThat(vote(start(0), THIRD)).isEmpty();
  }

  @Test
  void aNodeWithoutKeysNeverVotes() {
    assertThat(vote(LocalFinalizers.none(), SECOND)).isEmpty();
  }
}
