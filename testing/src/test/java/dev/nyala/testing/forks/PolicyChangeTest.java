package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.consensus.voting.VotePool;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.TestKeys;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class PolicyChangeTest {
  @Test
  void theWeakVoteOfAFinalizerOfBothPoliciesShowsInBothHalvesOfTheCertificate() {
    Name inBoth = Tip.OFFICERS.getLast();
    Tip tip =
        Tip.first()
            .next(Actions.setFinalizers(Tip.OFFICERS))
            .until(BlockState::leadsToSavanna)
            .next(Actions.setFinalizers(List.of(inBoth)));
    while (tip.state().finality().votingPolicies().pending().isEmpty()) {
      tip = tip.next(0, tip.certificate(true));
    }
    SavannaState block = tip.state().finality();
    var pool = new VotePool();
    pool.open(block);
    for (Name officer : Tip.OFFICERS) {
      boolean strong = !officer.equals(inBoth);
      BlsPrivateKey key = TestKeys.finalizer(officer);
      Bytes ballot = Bytes.wrap(VotingPolicies.ballot(block.finalityDigest(), strong));
      assertThat(pool.bestOnBranch(block.id())).as("a quorum of one policy is not enough").isNull();
      pool.accept(
          1, new VoteMessage(block.id(), strong, key.publicKey(), key.sign(ballot)), Instant.EPOCH);
    }

    QuorumCertificate best = pool.bestOnBranch(block.id());
    assertThat(best.activePolicySig().isStrong()).isFalse();
    Tip child = tip.next(0, best);
    assertThat(new Follower(child).head()).isEqualTo(child.state().id());
  }
}
