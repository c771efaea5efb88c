package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.HashMap;
import java.util.List;

/**
 * A quorum certificate with all that is needed to verify it. One exists only if its votes are well
 * formed and make a quorum; its signatures, which are costly, are verified apart.
 *
 * @param block the block that was voted on
 */
public record VerifiableQc(QuorumCertificate qc, BlockRef block, VotingPolicies votingPolicies) {

  /** The votes of one policy. */
  public record Part(FinalizerPolicy policy, QcSignature votes) {}

  public VerifiableQc {
    checkQuorum(votingPolicies.active(), qc.activePolicySig());
    if (votingPolicies.pending().isPresent() != qc.pendingPolicySig().isPresent()) {
      throw invalid(
          votingPolicies.pending().isPresent()
              ? "lacks the votes of the pending policy"
              : "has votes of a pending policy, but none was pending");
    }
    if (votingPolicies.pending().isPresent()) {
      var pending = new Part(votingPolicies.pending().get(), qc.pendingPolicySig().orElseThrow());
      checkQuorum(pending.policy(), pending.votes());
      checkAgreement(new Part(votingPolicies.active(), qc.activePolicySig()), pending);
    }
  }

  /** The active policy's votes, then any pending policy's. */
  public List<Part> parts() {
    var active = new Part(votingPolicies.active(), qc.activePolicySig());
    return votingPolicies
        .pending()
        .map(policy -> List.of(active, new Part(policy, qc.pendingPolicySig().orElseThrow())))
        .orElseGet(() -> List.of(active));
  }

  public VoteStrength strengthOf(BlsPublicKey key) {
    for (Part part : parts()) {
      int index = VotingPolicies.indexOf(part.policy(), key);
      if (index >= 0) {
        return VoteStrength.in(part.votes(), index);
      }
    }
    return VoteStrength.ABSENT;
  }

  private static void checkQuorum(FinalizerPolicy policy, QcSignature votes) {
    if (votes.strongVotes().isEmpty() && votes.weakVotes().isEmpty()) {
      throw invalid("has no votes of policy " + policy.generation());
    }
    votes.strongVotes().ifPresent(set -> checkSize(policy, set));
    votes.weakVotes().ifPresent(set -> checkSize(policy, set));
    long weight = 0;
    for (int i = 0; i < policy.finalizers().size(); i++) {
      boolean strong = VoteStrength.has(votes.strongVotes(), i);
      boolean weak = VoteStrength.has(votes.weakVotes(), i);
      if (strong && weak) {
        throw invalid("has finalizer " + i + " vote both strongly and weakly");
      }
      weight += strong || weak ? policy.finalizers().get(i).weight() : 0;
    }
    if (Long.compareUnsigned(weight, policy.threshold()) < 0) {
      throw invalid(
          "has weight "
              + Long.toUnsignedString(weight)
              + " where policy "
              + policy.generation()
              + " needs "
              + Long.toUnsignedString(policy.threshold()));
    }
  }

  private static void checkSize(FinalizerPolicy policy, VoteBitset votes) {
    if (votes.size() != policy.finalizers().size()) {
      throw invalid(
          "lists "
              + votes.size()
              + " finalizers where policy "
              + policy.generation()
              + " has "
              + policy.finalizers().size());
    }
  }

  /** A finalizer that sits in both policies casts one vote, which must show alike in both. */
  private static void checkAgreement(Part active, Part pending) {
    var pendingStrengths = new HashMap<BlsPublicKey, VoteStrength>();
    List<FinalizerAuthority> finalizers = pending.policy().finalizers();
    for (int i = 0; i < finalizers.size(); i++) {
      pendingStrengths.putIfAbsent(
          finalizers.get(i).publicKey(), VoteStrength.in(pending.votes(), i));
    }
    finalizers = active.policy().finalizers();
    for (int i = 0; i < finalizers.size(); i++) {
      VoteStrength other = pendingStrengths.get(finalizers.get(i).publicKey());
      if (other != null && other != VoteStrength.in(active.votes(), i)) {
        throw invalid(
            "has finalizer " + i + " vote differently in the active and the pending policy");
      }
    }
  }

  private static ChainException invalid(String fault) {
    return ErrorCode.INVALID_QC.because("the quorum certificate " + fault);
  }
}
