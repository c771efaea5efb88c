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
 * Builds blocks on the {@link Head}, and wakes the driver when received blocks may be applied
 * again.
 */
record OwnBlocks(ReadMode readMode, Head head, HeadDriver driver) implements BlockProduction {
  @Override
  public BlockBuilder start(
      BlockTimestamp timestamp,
      int confirmed,
      List<Digest> newFeatures,
      BlockMode mode,
      ProducerPolicy policy) {
    return head.startBlock(timestamp, confirmed, newFeatures, mode, policy);
  }

  @Override
  public void publishPending() {
    if (head.isProducing() || readMode == ReadMode.SPECULATIVE) {
      head.publishPending();
    }
  }

  @Override
  public AppliedBlock sign(BlockBuilder.Signer signer) {
    try {
      return head.signPending(signer);
    } catch (RuntimeException failure) {
      head.discardPending();
      driver.wake();
      throw failure;
    }
  }

  @Override
  public void commit(AppliedBlock signed) {
    try {
      head.commitPending(signed);
    } finally {
      driver.wake();
    }
  }

  @Override
  public void abort() {
    head.discardPending();
    if (hasBlocksToApply()) {
      driver.wake();
    }
  }

  @Override
  public boolean hasBlocksToApply() {
    return driver.hasBlocksToApply();
  }

  @Override
  public EventLoop.Timer yieldAt(Instant time) {
    return driver.yieldAt(time);
  }
}
