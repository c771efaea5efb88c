package dev.nyala.chain.consensus.finality;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.ProposerPolicy;
import java.util.Optional;

/**
 * The producer schedules of a Savanna block. A proposal becomes pending with the next round, and
 * active with the round after that, provided that the block which proposed it is final by then.
 */
public record ProposerPolicies(
    ProposerPolicy active, Optional<ProposerPolicy> proposed, Optional<ProposerPolicy> pending) {

  public static ProposerPolicies of(ProducerAuthoritySchedule schedule) {
    return new ProposerPolicies(
        new ProposerPolicy(BlockTimestamp.ZERO, schedule), Optional.empty(), Optional.empty());
  }

  /** The newest policy, which the next proposal is a difference from. */
  public ProposerPolicy latest() {
    return proposed.orElse(pending.orElse(active));
  }

  /**
   * The policies at {@code childTime}, before the child makes its own proposal.
   *
   * @param time the time of the block that these policies belong to
   * @param finalTime the time of that block's last final ancestor
   */
  public ProposerPolicies promote(
      BlockTimestamp time, BlockTimestamp finalTime, BlockTimestamp childTime) {
    long round = Rounds.start(time);
    if (Rounds.start(childTime) <= round || (proposed.isEmpty() && pending.isEmpty())) {
      return this;
    }
    if (isFinal(proposed, finalTime)
        && proposed.orElseThrow().proposalTime().slot() < round - Rounds.SLOTS) {
      return new ProposerPolicies(proposed.orElseThrow(), Optional.empty(), Optional.empty());
    }
    if (pending.isEmpty() || isFinal(pending, finalTime)) {
      return new ProposerPolicies(pending.orElse(active), Optional.empty(), proposed);
    }
    return this;
  }

  public ProposerPolicies propose(ProposerPolicy policy) {
    return new ProposerPolicies(active, Optional.of(policy), pending);
  }

  private static boolean isFinal(Optional<ProposerPolicy> policy, BlockTimestamp finalTime) {
    return policy.isPresent() && !policy.get().proposalTime().isAfter(finalTime);
  }
}
