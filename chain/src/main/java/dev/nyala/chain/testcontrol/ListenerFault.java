package dev.nyala.chain.testcontrol;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.voting.VotePool;
import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.protocol.block.SignedBlock;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A listener that fails once, at a chosen event, as a history store does on a full disk. Tests see
 * this way that the node stops there, and starts again whole. Thread-safe.
 */
public final class ListenerFault implements ChainListener {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /** The events, as nodeos names its signals. */
  public enum Signal {
    BLOCK_START,
    ACCEPTED_BLOCK_HEADER,
    ACCEPTED_BLOCK,
    IRREVERSIBLE_BLOCK,
    APPLIED_TRANSACTION,
    VOTED_BLOCK,
    AGGREGATED_VOTE
  }

  /**
   * Where to fail.
   *
   * @param isFatal whether the chain hears of the failure; else it is only logged
   */
  public record Order(Signal signal, boolean isFatal) {}

  private final AtomicReference<@Nullable Order> order = new AtomicReference<>();

  /** Replaces any earlier order. */
  public void arm(Order order) {
    this.order.set(order);
  }

  @Override
  public void onIdle() {
    failIfDue(Signal.BLOCK_START);
  }

  @Override
  public void onBlockAccepted(SignedBlock block, BlockState state) {
    failIfDue(Signal.ACCEPTED_BLOCK_HEADER);
  }

  @Override
  public void onBlockApplied(AppliedBlock applied) {
    failIfDue(Signal.APPLIED_TRANSACTION); // Each block has its onblock.
    failIfDue(Signal.ACCEPTED_BLOCK);
  }

  @Override
  public void onIrreversible(SignedBlock block, BlockState state) {
    failIfDue(Signal.IRREVERSIBLE_BLOCK);
  }

  @Override
  public void onVote(VoteReport report) {
    if (report.connectionId() == VotePool.OWN_CONNECTION) {
      failIfDue(Signal.VOTED_BLOCK);
    }
    failIfDue(Signal.AGGREGATED_VOTE);
  }

  private void failIfDue(Signal signal) {
    Order armed = order.get();
    if (armed == null || armed.signal() != signal || !order.compareAndSet(armed, null)) {
      return;
    }
    String failure = "A listener fails at " + signal + ", as throw_on asked";
    if (armed.isFatal()) {
      throw new IllegalStateException(failure);
    }
    LOG.warn("{}", failure);
  }
}
