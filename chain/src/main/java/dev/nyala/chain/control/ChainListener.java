package dev.nyala.chain.control;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.block.SignedBlock;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Hears what happens to the chain, on the chain's loop unless a method says otherwise. A listener
 * hands real work to a thread of its own; what it throws stops the node.
 *
 * <p>After a restart the blocks since the last checkpoint are applied, and heard, again.
 */
public interface ChainListener {
  /** Whether {@link AppliedBlock#traces} should be built. Asked for every block. */
  default boolean wantsTraces() {
    return false;
  }

  /** Whether {@link AppliedBlock#operations} should be listed. Asked for every block. */
  default boolean wantsOperations() {
    return false;
  }

  /** Whether {@link AppliedBlock#writes} should be kept. Asked for every block. */
  default boolean wantsWrites() {
    return false;
  }

  /**
   * A block with a sound header and signatures has joined the fork tree, and may be relayed. Called
   * on any thread, parents first; it must not block.
   */
  default void onBlockAccepted(SignedBlock block, BlockState state) {}

  /** An accepted block failed when executed. It has left the fork tree with its descendants. */
  default void onBlockRejected(SignedBlock block, ChainException error) {}

  /**
   * A fork switch took these blocks, oldest first, off the head's branch. They may be hours' worth;
   * during this call, {@link BlockArchive#byId} has their bodies.
   */
  default void onBlocksUndone(List<BlockState> blocks) {}

  /** A block became the head. {@link Chain#readHead} called from here reads the state after it. */
  default void onBlockApplied(AppliedBlock block) {}

  /** A block is final and, where there is a block log, on disk. Called for each block, in order. */
  default void onIrreversible(SignedBlock block, BlockState state) {}

  /** The chain closed a speculative block to apply a received one. */
  default void onPendingDropped() {}

  /** No block is being built and none is about to be applied: the time to start one. */
  default void onIdle() {}

  /** A vote was cast here or received, and counted or refused. Called on any thread. */
  default void onVote(VoteReport report) {}

  /** Back-pressure: no received block is applied until this completes. */
  default CompletableFuture<Void> ready() {
    return ChainListeners.READY;
  }

  /**
   * Returns once all that was derived from the blocks up to this one is on disk: after the
   * checkpoint that follows, they are not applied again. Called on the checkpoint thread.
   */
  default void syncThrough(long blockNum) {}

  /**
   * Whether the state on disk may move on to this block. Until it does, the changes since stay in
   * the heap, or are spilled to temporary files.
   */
  default boolean allowsCheckpoint(long blockNum) {
    return true;
  }
}
