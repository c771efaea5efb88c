package dev.nyala.chain.control;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The blocks of the head's branch by number, and any known block by id. Any thread may ask. */
public final class BlockArchive {
  private final ForkDatabase forks;
  private final BlockBodies bodies;
  private final @Nullable BlockLog log;
  private final Supplier<ChainView> view;

  BlockArchive(
      ForkDatabase forks, BlockBodies bodies, @Nullable BlockLog log, Supplier<ChainView> view) {
    this.forks = forks;
    this.bodies = bodies;
    this.log = log;
    this.view = view;
  }

  /** The best block known, which may not have been executed yet. */
  public BlockState best() {
    return forks.best().state();
  }

  public long earliestAvailable() {
    return log != null && !log.range().isEmpty() ? log.range().begin() : forks.root().blockNum();
  }

  public @Nullable SignedBlock byNumber(long blockNum) {
    // The tree first: a block leaves it only after it has entered the log.
    SignedBlock block = bodyOf(onBranch(blockNum));
    return block != null || log == null ? block : log.block(blockNum);
  }

  /** As {@link #byNumber}, without decoding a block of the log. */
  public @Nullable Bytes packedByNumber(long blockNum) {
    ForkEntry entry = onBranch(blockNum);
    Bytes packed = entry == null ? null : bodies.packed(entry);
    return packed != null || log == null ? packed : log.packed(blockNum);
  }

  public @Nullable SignedBlock byId(Digest id) {
    SignedBlock block = bodyOf(forks.find(id));
    if (block == null && log != null) {
      block = log.block(id.blockNum());
    }
    return block != null && block.id().equals(id) ? block : null;
  }

  private @Nullable BlockHeader header(long blockNum) {
    ForkEntry entry = onBranch(blockNum);
    if (entry != null) {
      return entry.state().header();
    }
    return log == null ? null : log.blockHeader(blockNum);
  }

  public @Nullable Digest idOf(long blockNum) {
    BlockHeader header = header(blockNum);
    return header == null ? null : header.id();
  }

  /** Blocks that wait for finality or execution count, if they continue the head's branch. */
  private @Nullable ForkEntry onBranch(long blockNum) {
    ChainView now = view.get();
    return forks.ancestor(
        blockNum <= now.head().blockNum() ? now.head().id() : forks.best().id(), blockNum);
  }

  private @Nullable SignedBlock bodyOf(@Nullable ForkEntry entry) {
    return entry == null ? null : bodies.find(entry);
  }
}
