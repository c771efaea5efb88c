package dev.nyala.chain.consensus.voting;

import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of the votes on one block: those counted here, and a certificate that came in a
 * later block.
 */
final class BlockVotes {
  private final SavannaState block;
  private final PolicyVotes active;
  private final @Nullable PolicyVotes pending;
  private @Nullable QuorumCertificate received;

  BlockVotes(SavannaState block) {
    this.block = block;
    active = new PolicyVotes(block.votingPolicies().active());
    pending = block.votingPolicies().pending().map(PolicyVotes::new).orElse(null);
  }

  SavannaState block() {
    return block;
  }

  boolean hasVoted(BlsPublicKey key) {
    return active.hasVoted(key) || (pending != null && pending.hasVoted(key));
  }

  void add(VoteMessage vote) {
    active.add(vote);
    if (pending != null) {
      pending.add(vote);
    }
  }

  void receive(QuorumCertificate certificate) {
    if (received == null || (certificate.isStrong() && !received.isStrong())) {
      received = certificate;
    }
  }

  @Nullable QuorumCertificate best() {
    if (!active.hasQuorum() || (pending != null && !pending.hasQuorum())) {
      return received;
    }
    boolean isStrong = active.isStrong() && (pending == null || pending.isStrong());
    if (received != null && (received.isStrong() || !isStrong)) {
      return received;
    }
    boolean sharesWeak = !isStrong && pending != null && active.sharesWeakVoterWith(pending);
    return new QuorumCertificate(
        block.blockNum(),
        active.signature(sharesWeak || !active.isStrong()),
        Optional.ofNullable(pending)
            .map(tally -> tally.signature(sharesWeak || !tally.isStrong())));
  }
}
