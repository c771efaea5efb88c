package dev.nyala.chain.consensus.voting;

import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** The verified votes of one policy on one block. */
final class PolicyVotes {
  private static final class Side {
    final BitSet voters = new BitSet();
    final List<BlsSignature> signatures = new ArrayList<>();
    long weight;
  }

  private final FinalizerPolicy policy;
  private final Side strong = new Side();
  private final Side weak = new Side();

  PolicyVotes(FinalizerPolicy policy) {
    this.policy = policy;
  }

  boolean hasVoted(BlsPublicKey key) {
    int index = VotingPolicies.indexOf(policy, key);
    return index >= 0 && (strong.voters.get(index) || weak.voters.get(index));
  }

  /** A key that is not in the policy counts for nothing. */
  void add(VoteMessage vote) {
    int index = VotingPolicies.indexOf(policy, vote.finalizerKey());
    if (index >= 0) {
      Side side = vote.strong() ? strong : weak;
      side.voters.set(index);
      side.signatures.add(vote.sig());
      side.weight += policy.finalizers().get(index).weight();
    }
  }

  boolean isStrong() {
    return Long.compareUnsigned(strong.weight, policy.threshold()) >= 0;
  }

  boolean hasQuorum() {
    return Long.compareUnsigned(strong.weight + weak.weight, policy.threshold()) >= 0;
  }

  QcSignature signature(boolean withWeakVotes) {
    var signatures = new ArrayList<>(strong.signatures);
    if (withWeakVotes) {
      signatures.addAll(weak.signatures);
    }
    return new QcSignature(
        Optional.of(bits(strong)),
        withWeakVotes ? Optional.of(bits(weak)) : Optional.empty(),
        BlsSignature.aggregate(signatures));
  }

  /**
   * Whether a finalizer of both policies voted weakly, which both halves of a certificate must then
   * show.
   */
  boolean sharesWeakVoterWith(PolicyVotes other) {
    return weak.voters.stream()
        .anyMatch(index -> other.hasVoted(policy.finalizers().get(index).publicKey()));
  }

  private VoteBitset bits(Side side) {
    return VoteBitset.of(policy.finalizers().size(), side.voters);
  }
}
