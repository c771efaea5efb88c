package dev.nyala.chain.consensus.finality;

import static dev.nyala.chain.consensus.Policies.votes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.consensus.Policies;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import dev.nyala.protocol.crypto.bls.BlsVerifier;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerifiableQcTest {
  private static final FinalizerPolicy ACTIVE = Policies.of(1, 2, 0, 1, 2);

  /** Finalizer 2 sits in both policies. */
  private static final FinalizerPolicy PENDING = Policies.of(2, 2, 2, 3, 4);

  private static VerifiableQc ofActive(QcSignature votes) {
    return new VerifiableQc(
        new QuorumCertificate(1, votes, Optional.empty()),
        BlockRef.NONE,
        new VotingPolicies(ACTIVE, Optional.empty()));
  }

  private static BlsSignature sum(BlsSignature... parts) {
    return BlsSignature.aggregate(List.of(parts));
  }

  private static BlsSignature sign(int finalizer, boolean strong) {
    return Policies.key(finalizer).sign(Bytes.wrap(VotingPolicies.ballot(Digest.ZERO, strong)));
  }

  @ParameterizedTest
  @CsvSource({
    "---, ss-, no votes of policy 1",
    "s--, -ss, has weight 1",
    "ss-, -s-, policy 2 needs 2",
    "sb-, -ss, both strongly and weakly",
    "ss--, -ss, lists 4 finalizers",
    "ss-, -ss-, lists 4 finalizers",
    "sss, -ss, vote differently",
    "sss, wss, vote differently",
    "ss-, , lacks the votes of the pending policy"
  })
  void illFormedVotesAreRefused(String active, String pending, String fault) {
    var qc =
        new QuorumCertificate(
            1,
            votes(active, BlsSignature.ZERO),
            Optional.ofNullable(pending).map(letters -> votes(letters, BlsSignature.ZERO)));
    assertThatThrownBy(
            () ->
                new VerifiableQc(
                    qc, BlockRef.NONE, new VotingPolicies(ACTIVE, Optional.of(PENDING))))
        .hasMessageContaining(fault);
  }

  @Test
  void votesOfAPendingPolicyAreRefusedWhereNoneWasPending() {
    QcSignature votes = votes("ss-", BlsSignature.ZERO);
    assertThatThrownBy(
            () ->
                new VerifiableQc(
                    new QuorumCertificate(1, votes, Optional.of(votes)),
                    BlockRef.NONE,
                    new VotingPolicies(ACTIVE, Optional.empty())))
        .hasMessageContaining("none was pending");
  }

  @Test
  void weakVotesMustListTheWholePolicyToo() {
    assertThatThrownBy(() -> ofActive(votes("ww", BlsSignature.ZERO)))
        .hasMessageContaining("lists 2 finalizers");
  }

  @Test
  void bothPoliciesSignaturesAreVerifiedAndEachKeysVoteIsTold() {
    var verifier = new QcVerifier(new BlsVerifier());
    Function<BlsSignature, VerifiableQc> withPending =
        signature ->
            new VerifiableQc(
                new QuorumCertificate(
                    1,
                    votes("sw-", sum(sign(0, true), sign(1, false))),
                    Optional.of(votes("-sw", signature))),
                BlockRef.NONE,
                new VotingPolicies(ACTIVE, Optional.of(PENDING)));
    VerifiableQc sound = withPending.apply(sum(sign(3, true), sign(4, false)));
    verifier.verify(sound);
    assertThatThrownBy(() -> verifier.verify(withPending.apply(sign(3, true))))
        .hasMessageContaining("did not make its signature");
    assertThat(
            IntStream.range(0, 6)
                .mapToObj(finalizer -> sound.strengthOf(Policies.key(finalizer).publicKey())))
        .containsExactly(
            VoteStrength.STRONG,
            VoteStrength.WEAK,
            VoteStrength.ABSENT,
            VoteStrength.STRONG,
            VoteStrength.WEAK,
            VoteStrength.ABSENT);
  }

  @Test
  void aFinalizerOfEitherPolicyMayVote() {
    var both = new VotingPolicies(ACTIVE, Optional.of(PENDING));
    assertThat(
            IntStream.range(0, 6)
                .filter(finalizer -> both.find(Policies.key(finalizer).publicKey()).isPresent()))
        .containsExactly(0, 1, 2, 3, 4);
  }

  @Test
  void aWeakBallotIsTheDigestAndTheWordWeak() {
    assertThat(VotingPolicies.ballot(Digest.ZERO, true)).isEqualTo(new byte[32]);
    assertThat(VotingPolicies.ballot(Digest.ZERO, false)).hasSize(36).endsWith('W', 'E', 'A', 'K');
  }

  @Test
  void aWeakVoteDoesNotPassAsAStrongOne() {
    var verifier = new QcVerifier(new BlsVerifier());
    BlsSignature mixed = sum(sign(0, true), sign(1, false));
    VerifiableQc sound = ofActive(votes("sw-", mixed));
    assertThat(verifier.areAllValid(List.of(sound, sound))).isTrue();
    assertThat(verifier.areAllValid(List.of(sound, ofActive(votes("ss-", mixed))))).isFalse();
  }

  @Test
  void anEmptySetOfWeakVotesIsValidAndMakesTheCertificateWeak() {
    VerifiableQc certificate =
        ofActive(
            new QcSignature(
                votes("ss-", BlsSignature.ZERO).strongVotes(),
                Optional.of(VoteBitset.of(3, new BitSet())),
                sum(sign(0, true), sign(1, true))));
    assertThat(certificate.qc().isStrong()).isFalse();
    assertThat(new QcVerifier(new BlsVerifier()).areAllValid(List.of(certificate))).isTrue();
  }
}
