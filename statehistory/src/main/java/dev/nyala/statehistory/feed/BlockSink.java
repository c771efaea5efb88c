package dev.nyala.statehistory.feed;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chainbase.StateReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/**
 * A store that is derived from applied blocks. A {@link SinkWorker} calls it, always on one thread.
 */
public interface BlockSink extends Closeable {
  /** Whether {@link AppliedBlock#traces} are needed. */
  boolean wantsTraces();

  /** Whether {@link AppliedBlock#writes} are needed. */
  boolean wantsWrites();

  /** Whether {@link AppliedBlock#operations} are needed. */
  default boolean wantsOperations() {
    return false;
  }

  /**
   * Takes the new head, in place of any block of its number and all after it. After a restart, the
   * blocks since the chain's checkpoint come again.
   *
   * @param state the state after the block, open until this returns
   */
  void record(AppliedBlock block, StateReader state) throws IOException;

  /** A fork took these blocks away, oldest first. The one that replaces the oldest comes next. */
  default void undo(List<BlockState> blocks) throws IOException {}

  /** A block that was recorded has become irreversible. */
  void finalized(BlockState block) throws IOException;

  /**
   * Shows readers what was recorded. Called after each run of blocks, so that they share its cost.
   */
  default void commit() throws IOException {}

  /**
   * Whether a commit costs so much that, while the chain catches up, it should wait for many blocks
   * or for a reader.
   */
  default boolean hasCostlyCommits() {
    return false;
  }

  /** Makes all that was recorded durable. */
  void sync() throws IOException;
}
