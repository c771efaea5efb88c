package dev.nyala.chain.consensus.voting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.Policies;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.QcVerifier;
import dev.nyala.chain.consensus.finality.VerifiableQc;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.consensus.voting.VoteReport.Outcome;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsVerifier;
import dev.nyala.protocol.genesis.Genesis;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class VotePoolTest {
  private static final long PEER = 7;
  private static final BlockState GENESIS = BlockState.genesis(Genesis.defaults());
  private static final SavannaState BLOCK =
      SavannaState.takenOver(GENESIS, Policies.of(1, 3, 0, 1, 2, 3), GENESIS.activeSchedule());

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
    var certificate = new VerifiableQc(best, BLOCK.ref(), BLOCK.electorate());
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
  void aFinalBlockIsForgotten() {
    pool.open(BLOCK);
    pool.dropThrough(BLOCK.blockNum());
    assertThat(send(vote(0, true))).isNull();
    assertThat(pool.open(BLOCK)).isEmpty();
  }
}
