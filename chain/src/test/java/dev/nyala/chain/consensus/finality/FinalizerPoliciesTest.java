package dev.nyala.chain.consensus.finality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.consensus.Policies;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcClaim;
import dev.nyala.protocol.codec.ByteReader;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FinalizerPoliciesTest {
  private final Claims branch = new Claims();

  private static FinalizerPolicy policy(int generation) {
    return Policies.of(generation, 1, generation);
  }

  private void propose(int generation) {
    branch.claim(new QcClaim(branch.core.blockNum(), true), Optional.of(policy(generation)));
  }

  /** The generations that are active, pending and proposed. */
  private String stages() {
    FinalizerPolicies now = branch.policies;
    return now.active().generation()
        + " "
        + now.pendingPolicy().map(FinalizerPolicy::generation).orElse(0L)
        + " "
        + now.proposed().stream().map(staged -> staged.policy().generation()).toList();
  }

  private List<String> stagesOverBlocks(int count) {
    return Stream.generate(
            () -> {
              branch.certify();
              return stages();
            })
        .limit(count)
        .toList();
  }

  @Test
  void aProposalIsPendingOnceItsBlockIsFinalAndActiveOnceThatBlockIsFinalToo() {
    propose(2);
    assertThat(stagesOverBlocks(4)).containsExactly("1 0 [2]", "1 2 []", "1 2 []", "2 0 []");
    assertThat(branch.policies.active()).isEqualTo(policy(2));
  }

  @Test
  void nothingMovesWhileFinalityStalls() {
    propose(2);
    IntStream.range(0, 10).forEach(_ -> branch.stall());
    assertThat(stages()).isEqualTo("1 0 [2]");
  }

  @Test
  void aFinalProposalWaitsForThePendingPolicyToBecomeActive() {
    propose(2);
    propose(3);
    assertThat(stagesOverBlocks(5))
        .containsExactly("1 2 [3]", "1 2 [3]", "2 3 []", "2 3 []", "3 0 []");
  }

  @Test
  void ofProposalsThatBecomeFinalTogetherOnlyTheNewestCounts() {
    propose(2);
    branch.claim(branch.core.latestClaim(), Optional.of(policy(3)));
    assertThat(stagesOverBlocks(2)).containsExactly("1 0 [2, 3]", "1 3 []");
  }

  @Test
  void aWaitingProposalIsDroppedWhenANewerOneIsFinalToo() {
    propose(2);
    branch.claim(branch.core.latestClaim(), Optional.of(policy(3)));
    branch.claim(new QcClaim(Claims.FIRST + 1, true), Optional.of(policy(4)));
    assertThat(stagesOverBlocks(3)).containsExactly("1 2 [3, 4]", "1 2 [4]", "2 4 []");
  }

  @Test
  void theLastPendingPolicyIsRememberedByItsDigestAndTime() {
    assertThat(branch.policies.lastPendingDigest()).isEqualTo(Digest.of(policy(1).pack()));
    propose(2);
    assertThat(stagesOverBlocks(4)).endsWith("2 0 []");
    assertThat(branch.policies.lastPendingDigest()).isEqualTo(Digest.of(policy(2).pack()));
    assertThat(branch.policies.lastPendingSince()).isEqualTo(Claims.timeOf(Claims.FIRST + 3));
  }

  @Test
  void aReplacedPolicyIsKeptWhileItsBlocksCanStillBeCertified() {
    propose(2);
    assertThat(stagesOverBlocks(3)).endsWith("1 2 []");
    BlockRef underBoth = branch.tip();
    var both = new VotingPolicies(policy(1), Optional.of(policy(2)));
    assertThat(branch.policies.votingPoliciesOf(underBoth)).isEqualTo(both);
    branch.certify();
    assertThat(branch.policies.votingPoliciesOf(underBoth)).isEqualTo(both);
    assertThat(branch.policies.votingPoliciesOf(branch.tip()))
        .isEqualTo(new VotingPolicies(policy(2), Optional.empty()));
    assertThatThrownBy(
            () ->
                branch.policies.votingPoliciesOf(
                    new BlockRef(Digest.ZERO, BlockTimestamp.ZERO, Digest.ZERO, 9, 0)))
        .hasMessageContaining("policy 9");
    branch.certify();
    assertThatThrownBy(() -> branch.policies.votingPoliciesOf(underBoth))
        .hasMessageContaining("policy 1 is no longer known");
  }

  @Test
  void generationsMustRise() {
    propose(3);
    assertThat(branch.policies.latest()).isEqualTo(policy(3));
    assertThatThrownBy(() -> propose(3)).hasMessageContaining("must exceed 3");
  }

  @Test
  void aStagedPolicyIsStoredAsAPointerThatMayNotBeNull() {
    var staged = new FinalizerPolicies.Staged(7, policy(2));
    assertThat(FinalizerPolicies.Staged.read(new ByteReader(staged.pack()))).isEqualTo(staged);
    assertThatThrownBy(() -> FinalizerPolicies.Staged.read(new ByteReader(new byte[5])))
        .hasMessageContaining("is missing");
  }
}
