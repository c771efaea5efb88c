package dev.nyala.chain.production;

import dev.nyala.chain.transactions.BlockSource;

/**
 * Decides when the {@link Producer} opens and signs a block: {@link SlotSchedule} in a node, and on
 * demand in a development chain. It is called on the chain's loop, unless a method says otherwise.
 */
public interface BlockSchedule extends BlockSource {
  void start();

  /** The last chance to commit the open block, which is discarded afterwards. */
  void stop();

  /** Whether the schedule has paused production for a reason of its own. Any thread. */
  boolean isPaused();

  /** The operator has resumed production. Any thread. */
  void resume();
}
