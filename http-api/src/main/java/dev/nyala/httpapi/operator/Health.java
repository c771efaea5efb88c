package dev.nyala.httpapi.operator;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainView;
import java.time.Duration;
import java.time.Instant;

/**
 * Whether a node has the chain's newest blocks, and whether those become final.
 *
 * @param finalityLag the blocks from the last final one to the best one
 */
public record Health(Duration headLag, Duration maxHeadLag, long finalityLag, long maxFinalityLag) {
  private static final int BLOCKS_PER_TURN = 12;

  /** A block is final after two more. Two producers' turns leave room for late votes. */
  private static final int MAX_SAVANNA_LAG = 2 * BLOCKS_PER_TURN;

  /** A block is final after a round and a third. */
  private static final int MAX_DPOS_ROUNDS = 3;

  public static Health of(ChainView view, Instant now, Duration maxHeadLag) {
    Duration lag = Duration.between(view.head().timestamp().toInstant(), now);
    // The head trails the best block in a sync and in irreversible mode, and finality is no worse.
    BlockState best = view.forkHead();
    long lastFinal = Math.max(best.irreversibleNum(), view.irreversible().blockNum());
    return new Health(
        lag.isNegative() ? Duration.ZERO : lag,
        maxHeadLag,
        best.blockNum() - lastFinal,
        best.finality() != null
            ? MAX_SAVANNA_LAG
            : (long) MAX_DPOS_ROUNDS * BLOCKS_PER_TURN * best.activeSchedule().producers().size());
  }

  public boolean isInSync() {
    return headLag.compareTo(maxHeadLag) <= 0;
  }

  public boolean isFinalizing() {
    return isInSync() && finalityLag <= maxFinalityLag;
  }
}
