package dev.nyala.chain.consensus.voting;

import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.protocol.block.VoteMessage;
import org.jspecify.annotations.Nullable;

/**
 * What became of a vote.
 *
 * @param votingPolicies who votes on its block; null if the block is unknown
 */
public record VoteReport(
    long connectionId, VoteMessage vote, Outcome outcome, @Nullable VotingPolicies votingPolicies) {
  /** Why a vote was counted or not. */
  public enum Outcome {
    COUNTED,
    DUPLICATE,
    UNKNOWN_KEY,
    INVALID_SIGNATURE,
    /** Its connection has too many votes waiting for their blocks. */
    FLOOD
  }
}
