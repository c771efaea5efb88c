package dev.nyala.chain.testcontrol;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.Rounds;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stops the node just before a chosen slot of a producer's round. Tests stop the node that joins
 * two groups of producers this way, to get a fork of a known shape. Thread-safe.
 */
public final class StopInRound implements ChainListener {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /** When the node compares its head with the chosen slot. */
  public enum Trigger {
    NEW_HEAD,
    NEW_IRREVERSIBLE
  }

  /**
   * Where to stop.
   *
   * @param slotInRound from 0; with 12 or more, the node stops when the round is over
   */
  public record Order(Name producer, long slotInRound, Trigger trigger) {}

  private enum Phase {
    /** A round that was under way when the order came does not count. */
    BEFORE_ANOTHER_ROUND,
    BEFORE_ITS_ROUND,
    IN_ITS_ROUND
  }

  private final Chain chain;
  private final Runnable stop;
  private @Nullable Order order;
  private Phase phase = Phase.BEFORE_ANOTHER_ROUND;

  public StopInRound(Chain chain, Runnable stop) {
    this.chain = chain;
    this.stop = stop;
  }

  /** Replaces any earlier order. */
  public synchronized void arm(Order order) {
    this.order = order;
    phase = Phase.BEFORE_ANOTHER_ROUND;
  }

  @Override
  public void onBlockApplied(AppliedBlock block) {
    stopIfDue(Trigger.NEW_HEAD);
  }

  @Override
  public void onIrreversible(SignedBlock block, BlockState state) {
    stopIfDue(Trigger.NEW_IRREVERSIBLE);
  }

  private synchronized void stopIfDue(Trigger trigger) {
    if (order == null || order.trigger() != trigger) {
      return;
    }
    BlockState head = chain.view().head();
    BlockTimestamp next = head.timestamp().next();
    boolean isItsTurn = head.scheduledProducer(next).producerName().equals(order.producer());
    phase =
        switch (phase) {
          case BEFORE_ANOTHER_ROUND -> isItsTurn ? phase : Phase.BEFORE_ITS_ROUND;
          case BEFORE_ITS_ROUND -> isItsTurn ? Phase.IN_ITS_ROUND : phase;
          case IN_ITS_ROUND -> phase;
        };
    if (phase == Phase.IN_ITS_ROUND
        && (!isItsTurn || next.slot() % Rounds.SLOTS >= order.slotInRound())) {
      LOG.info("Stopping after block {}, as kill_node_on_producer asked", head.blockNum());
      order = null;
      stop.run();
    }
  }
}
