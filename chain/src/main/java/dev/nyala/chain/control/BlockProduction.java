package dev.nyala.chain.control;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import java.time.Instant;
import java.util.List;

/**
 * How a producer builds on the head, one block at a time. Every method belongs to the chain's loop.
 */
public interface BlockProduction {
  /**
   * Starts a block on the head. One started as {@link BlockMode#PRODUCING} holds received blocks
   * back until it is committed or aborted; any other is dropped when a better block comes, and
   * {@link ChainListener#onIdle} says when to start again.
   *
   * @throws ChainException if the block may not be started with these features
   */
  BlockBuilder start(
      BlockTimestamp timestamp,
      int confirmed,
      List<Digest> newFeatures,
      BlockMode mode,
      ProducerPolicy policy);

  /**
   * Lets readers see the pending block as it stands. Call it before answering an accepted
   * transaction.
   */
  void publishPending();

  /**
   * Finishes and signs the pending block, which nobody sees yet. Commit or abort it next. If this
   * throws, the block is aborted.
   */
  AppliedBlock sign(BlockBuilder.Signer signer);

  /** Puts the block that {@link #sign} returned on disk, and makes it the head. */
  void commit(AppliedBlock signed);

  /** Discards the pending block, if there is one. */
  void abort();

  /** Whether received blocks are waiting for the loop, so that speculation is wasted. */
  boolean hasBlocksToApply();

  /**
   * Gives the loop back at this time, even in the middle of a received block, and calls {@link
   * ChainListener#onIdle}: an endless block must not cost this node its slot.
   */
  EventLoop.Timer yieldAt(Instant time);
}
