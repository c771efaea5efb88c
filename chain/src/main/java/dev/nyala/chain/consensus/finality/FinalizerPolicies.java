package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.FinalizerPolicyDiff;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;
import java.util.Optional;

/**
 * The finalizer policies of a Savanna block. A proposal becomes pending once its block is final,
 * and active once the block that made it pending is final. While one is pending, both policies
 * vote.
 *
 * @param retired the policy that was active at the claimed block, if another has replaced it since
 * @param generation that of the newest proposal
 * @param lastPendingDigest the hash of {@link #lastPending}
 * @param lastPendingSince the time at which that policy became pending
 */
public record FinalizerPolicies(
    FinalizerPolicy active,
    List<Staged> proposed,
    Optional<Staged> pending,
    Optional<FinalizerPolicy> retired,
    long generation,
    Digest lastPendingDigest,
    BlockTimestamp lastPendingSince) {

  /** A policy that moves on when block {@code blockNum} is final. */
  public record Staged(long blockNum, FinalizerPolicy policy) implements Packable {
    public static Staged read(ByteReader in) {
      return new Staged(
          in.readUint32(),
          in.readOptional(FinalizerPolicy::read)
              .orElseThrow(
                  () -> ErrorCode.SNAPSHOT.because("a stored finalizer policy is missing")));
    }

    @Override
    public void write(ByteWriter out) {
      out.writeUint32(blockNum).writeBool(true).write(policy);
    }
  }

  public FinalizerPolicies {
    proposed = List.copyOf(proposed);
  }

  /** The first policy, which is active at once. */
  public static FinalizerPolicies of(FinalizerPolicy first, BlockTimestamp time) {
    return new FinalizerPolicies(
        first, List.of(), Optional.empty(), Optional.empty(), 1, Digest.of(first.pack()), time);
  }

  public Optional<FinalizerPolicy> pendingPolicy() {
    return pending.map(Staged::policy);
  }

  /** The pending policy, or without one the active policy. */
  public FinalizerPolicy lastPending() {
    return pendingPolicy().orElse(active);
  }

  /** The newest policy, which the next proposal is a difference from. */
  public FinalizerPolicy latest() {
    return proposed.isEmpty() ? lastPending() : proposed.getLast().policy();
  }

  /** Who votes on {@code block}: the block of these policies, or an ancestor back to its claim. */
  public VotingPolicies votingPoliciesOf(BlockRef block) {
    long pendingGeneration = block.pendingPolicyGeneration();
    return new VotingPolicies(
        withGeneration(block.activePolicyGeneration()),
        pendingGeneration == 0 ? Optional.empty() : Optional.of(withGeneration(pendingGeneration)));
  }

  /** The policies of a child that has {@code childCore} and may bring a proposal. */
  public FinalizerPolicies next(
      FinalityCore childCore, BlockTimestamp childTime, Optional<FinalizerPolicyDiff> proposal) {
    if (proposal.isEmpty() && proposed.isEmpty() && pending.isEmpty() && retired.isEmpty()) {
      return this;
    }
    FinalizerPolicies result = activate(childCore).makePending(childCore, childTime);
    return proposal.isEmpty()
        ? result
        : result.propose(childCore.blockNum(), latest().apply(proposal.get()));
  }

  private FinalizerPolicies activate(FinalityCore core) {
    boolean due = pending.isPresent() && pending.get().blockNum() <= core.lastFinalNum();
    FinalizerPolicy nowActive = due ? lastPending() : active;
    long atClaim = core.claimedRef().activePolicyGeneration();
    Optional<FinalizerPolicy> nowRetired =
        atClaim == nowActive.generation() ? Optional.empty() : Optional.of(withGeneration(atClaim));
    return new FinalizerPolicies(
        nowActive,
        proposed,
        due ? Optional.empty() : pending,
        nowRetired,
        generation,
        lastPendingDigest,
        lastPendingSince);
  }

  /**
   * Makes the newest final proposal pending, unless another policy still is. Older ones are
   * dropped.
   */
  private FinalizerPolicies makePending(FinalityCore core, BlockTimestamp time) {
    int finalCount = 0;
    while (finalCount < proposed.size()
        && proposed.get(finalCount).blockNum() <= core.lastFinalNum()) {
      finalCount++;
    }
    if (finalCount == 0) {
      return this;
    }
    if (pending.isPresent()) {
      return new FinalizerPolicies(
          active,
          proposed.subList(finalCount - 1, proposed.size()),
          pending,
          retired,
          generation,
          lastPendingDigest,
          lastPendingSince);
    }
    FinalizerPolicy policy = proposed.get(finalCount - 1).policy();
    return new FinalizerPolicies(
        active,
        proposed.subList(finalCount, proposed.size()),
        Optional.of(new Staged(core.blockNum(), policy)),
        retired,
        generation,
        Digest.of(policy.pack()),
        time);
  }

  private FinalizerPolicies propose(long blockNum, FinalizerPolicy policy) {
    if (policy.generation() <= generation) {
      throw ErrorCode.INVALID_BLOCK_HEADER_EXTENSION.because(
          "the proposed finalizer policy has generation "
              + policy.generation()
              + ", which must exceed "
              + generation);
    }
    return new FinalizerPolicies(
        active,
        SlidingList.of(proposed).slide(0, new Staged(blockNum, policy)),
        pending,
        retired,
        policy.generation(),
        lastPendingDigest,
        lastPendingSince);
  }

  private FinalizerPolicy withGeneration(long wanted) {
    if (active.generation() == wanted) {
      return active;
    }
    if (lastPending().generation() == wanted) {
      return lastPending();
    }
    return retired
        .filter(policy -> policy.generation() == wanted)
        .orElseThrow(
            () ->
                ErrorCode.INVALID_QC_CLAIM.because(
                    "finalizer policy " + wanted + " is no longer known"));
  }
}
