package dev.nyala.chain.control;

import static java.util.Objects.requireNonNullElse;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The executed blocks that lead to the head, with the states after them. Belongs to the chain's
 * loop.
 *
 * <p>As a rule every reversible block keeps its state. When their changes crowd the heap, one
 * block's are spilled to disk, and the blocks between it and the spill before lose their states. A
 * fork that leaves from one of those executes them again, from the last state that was kept.
 */
final class HeadBranch {
  /**
   * Progress in executing blocks again up to {@code target}. Its roots never become checkpoints.
   */
  private record Rebuild(Digest target, long blockNum, StateRoot root) {}

  /**
   * How many of the newest spilled states are always kept, so that a short fork repeats few blocks.
   */
  private static final int SPILLS_KEPT = 8;

  private final Database database;
  private final BlockRunner runner;
  private final BlockBodies bodies;
  private final ChainRuntime runtime;

  /** From the {@link #base} to the head. */
  private final List<ForkEntry> entries = new ArrayList<>();

  private final NavigableSet<Long> spilledBlocks = new TreeSet<>();
  private @Nullable Rebuild rebuild;

  HeadBranch(
      ForkEntry start,
      Database database,
      BlockRunner runner,
      BlockBodies bodies,
      ChainRuntime runtime) {
    this.database = database;
    this.runner = runner;
    this.bodies = bodies;
    this.runtime = runtime;
    entries.add(start);
  }

  /** The newest final block whose state was kept. */
  ForkEntry base() {
    return entries.getFirst();
  }

  /** The block of this number, which must be the last irreversible one or a later one. */
  ForkEntry at(long blockNum) {
    return entries.get(indexOf(blockNum));
  }

  /** Makes a child of one of the branch's blocks the head. */
  void moveTo(ForkEntry head) {
    if (head.blockNum() <= entries.getLast().blockNum()) {
      List<ForkEntry> undone = entries.subList(indexOf(head.blockNum()), entries.size());
      // Should their branch win again, they are executed again.
      undone.forEach(entry -> entry.contents().dropRoot());
      undone.clear();
      spilledBlocks.tailSet(head.blockNum()).clear();
      rebuild = null;
    }
    entries.add(head);
  }

  void onFinal(List<ForkEntry> blocks) {
    for (ForkEntry entry : blocks.reversed()) {
      if (entry.contents().rootIfKept() != null) {
        entries.subList(0, indexOf(entry.blockNum())).clear();
        spilledBlocks.headSet(entry.blockNum()).clear();
        break;
      }
    }
    if (rebuild != null && rebuild.target().blockNum() < blocks.getLast().blockNum()) {
      rebuild = null;
    }
  }

  /** The state after a block of the branch; null until {@link #rebuildTowards} has reached it. */
  @Nullable StateRoot rootAfter(ForkEntry entry) {
    return rebuild != null
            && rebuild.target().equals(entry.id())
            && rebuild.blockNum() == entry.blockNum()
        ? rebuild.root()
        : entry.contents().rootIfKept();
  }

  /** Executes one more of the blocks that lead to this one's state. */
  AppliedBlock rebuildTowards(ForkEntry target, BlockOptions options) {
    Rebuild from = rebuild;
    if (from == null || !from.target().equals(target.id())) {
      ForkEntry kept = at(lastSpillOrBase(target));
      ChainLog.rebuilding(kept.state(), target.state());
      from = new Rebuild(target.id(), kept.blockNum(), kept.contents().root());
      rebuild = from;
    }
    ForkEntry next = at(from.blockNum() + 1);
    AppliedBlock applied;
    try {
      BlockState parent = at(from.blockNum()).state();
      applied =
          runner.apply(parent, from.root(), bodies.of(next), next.state(), null, options, false);
    } catch (ChainException error) {
      // A ChainException would make the caller reject the fork's block, which is not at fault.
      throw new IllegalStateException(next.state() + " failed when it was executed again", error);
    }
    StateRoot root = applied.root();
    rebuild = new Rebuild(target.id(), next.blockNum(), root);
    if (database.isSpillDue(root)) {
      runtime.watch(database.spill(root));
    }
    return applied;
  }

  boolean isSpillDue() {
    return database.isSpillDue(headRoot());
  }

  /** The newest blocks keep their states, since nearly every fork leaves from one of them. */
  void spill() {
    int last = entries.size() - 1;
    while (last > 0 && isRecent(entries.get(last - 1))) {
      last--;
    }
    ForkEntry spilled = entries.get(last);
    long kept = lastSpillOrBase(spilled);
    for (long blockNum = kept + 1; blockNum < spilled.blockNum(); blockNum++) {
      at(blockNum).contents().dropRoot();
    }
    spilledBlocks.add(spilled.blockNum());
    runtime.watch(database.spill(spilled.contents().root()));
    dropMergedSpills();
  }

  /** A kept root pins its files after they were merged, and a process can map only so many. */
  private void dropMergedSpills() {
    List<Long> older = spilledBlocks.reversed().stream().skip(SPILLS_KEPT).toList();
    for (long blockNum : older) {
      ForkBlock contents = at(blockNum).contents();
      if (blockNum > base().blockNum() && !contents.root().canBeSaved()) {
        contents.dropRoot();
        spilledBlocks.remove(blockNum);
      }
    }
  }

  /** Completes when execution need not wait for a spill. */
  CompletableFuture<Void> ready() {
    CompletableFuture<Void> room = database.roomAfter(headRoot());
    return room.isDone() && rebuild != null ? database.roomAfter(rebuild.root()) : room;
  }

  private long lastSpillOrBase(ForkEntry upTo) {
    return requireNonNullElse(spilledBlocks.floor(upTo.blockNum()), base().blockNum());
  }

  private boolean isRecent(ForkEntry entry) {
    StateRoot root = entry.contents().rootIfKept();
    return root != null && database.isRecent(root, headRoot());
  }

  private StateRoot headRoot() {
    return entries.getLast().contents().root();
  }

  private int indexOf(long blockNum) {
    return (int) (blockNum - base().blockNum());
  }
}
