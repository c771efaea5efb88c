package dev.nyala.chain.consensus.voting;

import static dev.nyala.chain.consensus.NextBlock.after;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.NextBlock;
import dev.nyala.chain.consensus.Policies;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Finalizers 0 to 3 are active and 3 to 6 pending. Three of either make its quorum. */
class BlockVotesTest {
  private static final SavannaState BLOCK = withPendingPolicy();

  private final BlockVotes votes = new BlockVotes(BLOCK);

  private static SavannaState withPendingPolicy() {
    SavannaState tip =
        after(NextBlock.firstUnder(Policies.of(1, 3, 0, 1, 2, 3)))
            .proposing(Policies.of(2, 3, 3, 4, 5, 6))
            .savanna();
    while (tip.votingPolicies().pending().isEmpty()) {
      tip = after(tip).certifying(tip, true).savanna();
    }
    return tip;
  }

  private void cast(String letters) {
    for (int i = 0; i < letters.length(); i++) {
      if (letters.charAt(i) != '-') {
        votes.add(
            new VoteMessage(
                BLOCK.id(),
                letters.charAt(i) == 's',
                Policies.key(i).publicKey(),
                BlsSignature.ZERO));
      }
    }
  }

  private static QuorumCertificate certificate(String active, String pending) {
    return new QuorumCertificate(
        BLOCK.blockNum(),
        Policies.votes(active, BlsSignature.ZERO),
        Optional.of(Policies.votes(pending, BlsSignature.ZERO)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ssss---", "---ssss", "ss--sss"})
  void aCertificateNeedsAQuorumOfBothPolicies(String letters) {
    cast(letters);
    assertThat(votes.best()).isNull();
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "a finalizer of both policies counts in both, ss-sss-, ss-s, sss-",
    "a strong certificate leaves weak votes out, ssswsss, sss-, -sss",
    "the active half alone may be weak, ssw-sss, ssw-, -sss",
    "the pending half alone may be weak, sss-ssw, sss-, -ssw",
    "a strong half leaves its own weak voter out, wsssw-s, -sss, sw-s",
    "a shared weak voter shows in both halves, ssswss-, sssw, wss-",
    "whichever of them is strong, ss-wsss, ss-w, wsss"
  })
  void theCertificateIsAsStrongAsTheVotesAllow(
      String rule, String letters, String active, String pending) {
    cast(letters);
    assertThat(votes.best()).as(rule).isEqualTo(certificate(active, pending));
  }

  @Test
  void aVoteInEitherPolicyIsRemembered() {
    cast("w---s--");
    assertThat(IntStream.range(0, 8).filter(i -> votes.hasVoted(Policies.key(i).publicKey())))
        .containsExactly(0, 4);
  }

  @Test
  void aReceivedCertificateIsReplacedOnlyByAStrongerOne() {
    QuorumCertificate weak = certificate("www-", "-www");
    QuorumCertificate strong = certificate("sss-", "-sss");
    votes.receive(weak);
    votes.receive(certificate("wwww", "wwww"));
    assertThat(votes.best()).isEqualTo(weak);
    votes.receive(strong);
    votes.receive(certificate("ssss", "ssss"));
    votes.receive(weak);
    cast("sssssss");
    assertThat(votes.best()).isEqualTo(strong);
  }

  @Test
  void countedVotesBeatAReceivedCertificateOnlyIfTheyAloneAreStrong() {
    QuorumCertificate weak = certificate("www-", "-www");
    votes.receive(weak);
    cast("sss-ssw");
    assertThat(votes.best()).isEqualTo(weak);
    cast("---s---");
    assertThat(votes.best()).isEqualTo(certificate("ssss", "sss-"));
  }
}
