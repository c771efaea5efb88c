package dev.nyala.chain.consensus.voting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.NextBlock;
import dev.nyala.chain.consensus.Policies;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.QcVerifier;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.consensus.voting.VoteReport.Outcome;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import dev.nyala.protocol.crypto.bls.BlsVerifier;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class VotePoolTest {
  private static final long PEER = 7;
  private static final SavannaState BLOCK = NextBlock.firstUnder(Policies.of(1, 3, 0, 1, 2, 3));

  private final VotePool pool = new VotePool();

  private static VoteMessage vote(int finalizer, boolean strong) {
    Bytes ballot = Bytes.wrap(VotingPolicies.ballot(BLOCK.finalityDigest(), strong));
    return new VoteMessage(
        BLOCK.id(),
        strong,
        Policies.key(finalizer).publicKey(),
        Policies.key(finalizer).sign(ballot));
  }

  private Outcome send(VoteMessage vote) {
    VoteReport report = pool.accept(PEER, vote, Instant.EPOCH);
    return report == null ? null : report.outcome();
  }

  private QuorumCertificate verifiedBest() {
    QuorumCertificate best = pool.bestOnBranch(BLOCK.id());
    var certificate = new VerifiableQc(best, BLOCK.ref(), BLOCK.votingPolicies());
    assertThat(new QcVerifier(new BlsVerifier()).areAllValid(List.of(certificate))).isTrue();
    return best;
  }

  @Test
  void aQuorumIsWeakUntilTheStrongVotesMakeOneAlone() {
    pool.open(BLOCK);
    send(vote(0, true));
    send(vote(1, false));
    assertThat(pool.bestOnBranch(BLOCK.id())).isNull();
    send(vote(2, true));
    assertThat(verifiedBest().isStrong()).isFalse();
    send(vote(3, true));
    assertThat(verifiedBest().isStrong()).isTrue();
  }

  @Test
  void eachFinalizerCountsOnceAndAForgeryDoesNotTakeItsPlace() {
    pool.open(BLOCK);
    VoteMessage weak = vote(0, false);
    assertThat(send(new VoteMessage(BLOCK.id(), true, weak.finalizerKey(), weak.sig())))
        .isEqualTo(Outcome.INVALID_SIGNATURE);
    assertThat(send(weak)).isEqualTo(Outcome.COUNTED);
    assertThat(send(vote(0, true))).isEqualTo(Outcome.DUPLICATE);
    assertThat(send(vote(9, true))).isEqualTo(Outcome.UNKNOWN_KEY);
  }

  @Test
  void onlyAnExactCopyOfAVoteThatIsBeingVerifiedGoesUnchecked() {
    VoteMessage sound = vote(0, true);
    var forged = new VoteMessage(BLOCK.id(), true, sound.finalizerKey(), vote(1, true).sig());
    var checked = new ArrayList<VoteMessage>();
    var meanwhile = new ArrayList<Outcome>();
    var slow = new AtomicReference<VotePool>();
    slow.set(
        new VotePool(
            (vote, _) -> {
              checked.add(vote);
              if (checked.size() == 1) {
                assertThat(slow.get().accept(PEER, forged, Instant.EPOCH)).isNull();
                meanwhile.add(slow.get().accept(PEER, sound, Instant.EPOCH).outcome());
              }
              return vote.equals(sound);
            }));
    slow.get().open(BLOCK);

    assertThat(slow.get().accept(PEER, forged, Instant.EPOCH).outcome())
        .isEqualTo(Outcome.INVALID_SIGNATURE);
    assertThat(meanwhile).containsExactly(Outcome.COUNTED);
    assertThat(checked).containsExactly(forged, sound);
  }

  @Test
  void votesWaitForTheirBlockUpToALimitThatTimeFrees() {
    VoteMessage vote = vote(0, true);
    for (int i = 0; i < VotePool.MAX_EARLY_VOTES_PER_CONNECTION; i++) {
      assertThat(send(vote)).isNull();
    }
    assertThat(send(vote)).isEqualTo(Outcome.FLOOD);

    Instant later = Instant.EPOCH.plus(VotePool.EARLY_VOTE_LIFETIME).plusMillis(1);
    assertThat(pool.accept(PEER, vote, later)).isNull();
    assertThat(pool.open(BLOCK)).containsExactly(new VotePool.Early(PEER, vote, later));
  }

  @Test
  void waitingVotesGoOnceToTheirOwnBlockAndFreeTheirConnection() {
    VoteMessage vote = vote(0, true);
    IntStream.range(0, VotePool.MAX_EARLY_VOTES_PER_CONNECTION).forEach(_ -> send(vote));
    SavannaState child = NextBlock.after(BLOCK).savanna();
    assertThat(pool.open(child)).isEmpty();
    assertThat(pool.open(BLOCK)).hasSize(VotePool.MAX_EARLY_VOTES_PER_CONNECTION);
    assertThat(pool.open(BLOCK)).isEmpty();
    var unknown =
        new VoteMessage(NextBlock.after(child).build().id(), true, vote.finalizerKey(), vote.sig());
    assertThat(Stream.generate(() -> send(unknown)).limit(5_000).takeWhile(Objects::isNull).count())
        .isEqualTo(VotePool.MAX_EARLY_VOTES_PER_CONNECTION);
  }

  @Test
  void aVoteThatFindsItsBlockFreesJustOnePlace() {
    VoteMessage vote = vote(0, true);
    var unknown =
        new VoteMessage(NextBlock.after(BLOCK).build().id(), true, vote.finalizerKey(), vote.sig());
    IntStream.range(1, VotePool.MAX_EARLY_VOTES_PER_CONNECTION).forEach(_ -> send(unknown));
    send(vote);
    pool.open(BLOCK);
    assertThat(send(unknown)).isNull();
    assertThat(send(unknown)).isEqualTo(Outcome.FLOOD);
  }

  @Test
  void thisNodesOwnVotesAreNotVerified() {
    pool.open(BLOCK);
    var unsigned =
        new VoteMessage(BLOCK.id(), true, Policies.key(0).publicKey(), BlsSignature.ZERO);
    assertThat(pool.accept(VotePool.OWN_CONNECTION, unsigned, Instant.EPOCH).outcome())
        .isEqualTo(Outcome.COUNTED);
    assertThat(send(unsigned)).isEqualTo(Outcome.DUPLICATE);
  }

  @Test
  void aCertificateThatABlockCarriesServesEveryBranchFromTheCertifiedBlock() {
    SavannaState second = NextBlock.after(BLOCK).savanna();
    SavannaState carrier = NextBlock.after(second).certifying(second, true).savanna();
    SavannaState rival = NextBlock.after(second).savanna();
    Stream.of(second, carrier, rival).forEach(pool::open);
    pool.dropThrough(BLOCK.blockNum());
    assertThat(pool.bestOnBranch(rival.id())).isEqualTo(carrier.certificate().qc());
  }

  @Test
  void theOldestBlockIsForgottenBeyondTheLimit() {
    pool.open(BLOCK);
    for (int variant = 1; variant < VotePool.MAX_BLOCKS; variant++) {
      pool.open(NextBlock.after(BLOCK).variant(variant).savanna());
    }
    assertThat(send(vote(9, true))).isEqualTo(Outcome.UNKNOWN_KEY);
    pool.open(NextBlock.after(BLOCK).savanna());
    assertThat(send(vote(9, true))).isNull();
  }

  @Test
  void aFinalBlockIsForgotten() {
    pool.open(BLOCK);
    pool.dropThrough(BLOCK.blockNum());
    assertThat(send(vote(0, true))).isNull();
    assertThat(pool.open(BLOCK)).isEmpty();
    assertThat(send(vote(0, true))).isNull();
  }
}
