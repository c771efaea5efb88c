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
   * The way to a state that was not kept. Its roots are twins of the lost ones, and never saved.
   */
  private record Rebuild(Digest target, long blockNum, StateRoot root) {}

  /** The newest spills stay though they were merged, so that a shallow fork has a near start. */
  private static final int SPILLS_KEPT = 8;

  private final Database database;
  private final BlockRunner runner;
  private final BlockBodies bodies;
  private final ChainRuntime runtime;

  /** From the {@link #base} to the head. */
  private final List<ForkEntry> links = new ArrayList<>();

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
    links.add(start);
  }

  /** The newest final block whose state was kept. */
  ForkEntry base() {
    return links.getFirst();
  }

  /** The block of this number, which must be the last irreversible one or a later one. */
  ForkEntry at(long blockNum) {
    return links.get(indexOf(blockNum));
  }

  /** Makes a child of one of the branch's blocks the head. */
  void moveTo(ForkEntry head) {
    if (head.blockNum() <= links.getLast().blockNum()) {
      List<ForkEntry> undone = links.subList(indexOf(head.blockNum()), links.size());
      // Should their branch win again, they are executed again.
      undone.forEach(link -> link.candidate().dropRoot());
      undone.clear();
      spilledBlocks.tailSet(head.blockNum()).clear();
      rebuild = null;
    }
    links.add(head);
  }

  void onFinal(List<ForkEntry> blocks) {
    for (ForkEntry link : blocks.reversed()) {
      if (link.candidate().rootIfKept() != null) {
        links.subList(0, indexOf(link.blockNum())).clear();
        spilledBlocks.headSet(link.blockNum()).clear();
        break;
      }
    }
    if (rebuild != null && rebuild.target().blockNum() < blocks.getLast().blockNum()) {
      rebuild = null;
    }
  }

  /** The state after a block of the branch; null until {@link #rebuildTowards} has reached it. */
  @Nullable StateRoot rootAfter(ForkEntry link) {
    return rebuild != null
            && rebuild.target().equals(link.id())
            && rebuild.blockNum() == link.blockNum()
        ? rebuild.root()
        : link.candidate().rootIfKept();
  }

  /** Executes one more of the blocks that lead to this one's state. */
  AppliedBlock rebuildTowards(ForkEntry target, BlockOptions options) {
    Rebuild from = rebuild;
    if (from == null || !from.target().equals(target.id())) {
      ForkEntry kept = at(lastSpillOrBase(target));
      ChainLog.rebuilding(kept.state(), target.state());
      from = new Rebuild(target.id(), kept.blockNum(), kept.candidate().root());
      rebuild = from;
    }
    ForkEntry next = at(from.blockNum() + 1);
    AppliedBlock applied;
    try {
      BlockState parent = at(from.blockNum()).state();
      applied =
          runner.apply(parent, from.root(), bodies.of(next), next.state(), null, options, false);
    } catch (ChainException error) {
      // As it is, this would be a verdict on the fork.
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
    int last = links.size() - 1;
    while (last > 0 && isRecent(links.get(last - 1))) {
      last--;
    }
    ForkEntry spilled = links.get(last);
    long kept = lastSpillOrBase(spilled);
    for (long blockNum = kept + 1; blockNum < spilled.blockNum(); blockNum++) {
      at(blockNum).candidate().dropRoot();
    }
    spilledBlocks.add(spilled.blockNum());
    runtime.watch(database.spill(spilled.candidate().root()));
    dropMergedSpills();
  }

  /** A kept root pins its files after they were merged, and a process can map only so many. */
  private void dropMergedSpills() {
    List<Long> older = spilledBlocks.reversed().stream().skip(SPILLS_KEPT).toList();
    for (long blockNum : older) {
      ForkBlock candidate = at(blockNum).candidate();
      if (blockNum > base().blockNum() && !candidate.root().canBeSaved()) {
        candidate.dropRoot();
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

  private boolean isRecent(ForkEntry link) {
    StateRoot root = link.candidate().rootIfKept();
    return root != null && database.isRecent(root, headRoot());
  }

  private StateRoot headRoot() {
    return links.getLast().candidate().root();
  }

  private int indexOf(long blockNum) {
    return (int) (blockNum - base().blockNum());
  }
}
