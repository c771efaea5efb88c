package dev.nyala.chain.control;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.protocol.Digest;
import org.jspecify.annotations.Nullable;

/**
 * The chain at one instant. It is replaced whole, so a reader never pairs one fork's head with
 * another's finality.
 *
 * @param forkHead the best block known, which may not have been executed yet
 * @param pending the block being built, where readers are meant to see it
 */
public record ChainView(
    Digest chainId,
    BlockState head,
    StateRoot headRoot,
    BlockState irreversible,
    BlockState forkHead,
    @Nullable Pending pending) {
  /** A block under construction, and the state that its transactions have made so far. */
  public record Pending(PendingBlockState plan, StateRoot root) {}

  /** The state that readers see. */
  public StateRoot root() {
    return pending == null ? headRoot : pending.root();
  }
}
