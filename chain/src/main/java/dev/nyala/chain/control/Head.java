package dev.nyala.chain.control;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The head block, the block being built on it, and the view that readers have of both. Every change
 * of head or of finality goes through here, on the chain's loop.
 */
final class Head {
  /** The most blocks, and bytes, that one step reads from the journal to store as final. */
  private static final int FINAL_STEP_BLOCKS = 256;

  private static final long FINAL_STEP_BYTES = 4 << 20;

  /** Blocks that have just been stored as final, oldest first. */
  private record Finalized(List<ForkEntry> entries, List<SignedBlock> bodies) {
    static final Finalized NONE = new Finalized(List.of(), List.of());
  }

  private final Digest chainId;
  private final ChainSettings settings;
  private final BlockRunner runner;
  private final ForkDatabase forks;
  private final BlockBodies bodies;
  private final HeadBranch branch;
  private final ChainPersistence persistence;
  private final VoteProcessor votes;
  private final ChainListeners listeners;

  private ForkEntry current;
  private BlockState irreversible;
  private boolean hasFinalityToStore;
  private @Nullable BlockBuilder pending;
  private volatile ChainView view;

  Head(
      Digest chainId,
      ChainSettings settings,
      BlockRunner runner,
      ForkDatabase forks,
      BlockBodies bodies,
      HeadBranch branch,
      ChainPersistence persistence,
      VoteProcessor votes,
      ChainListeners listeners) {
    this.chainId = chainId;
    this.settings = settings;
    this.runner = runner;
    this.forks = forks;
    this.bodies = bodies;
    this.branch = branch;
    this.persistence = persistence;
    this.votes = votes;
    this.listeners = listeners;
    current = forks.root();
    irreversible = current.state();
    view =
        new ChainView(
            chainId, irreversible, current.contents().root(), irreversible, irreversible, null);
  }

  /** Any thread. */
  ChainView view() {
    return view;
  }

  ForkEntry current() {
    return current;
  }

  @Nullable BlockBuilder pending() {
    return pending;
  }

  boolean isProducing() {
    return pending != null && pending.isProducing();
  }

  /** Whether some final blocks still wait for {@link #advanceFinality} to store them. */
  boolean hasFinalityToStore() {
    return hasFinalityToStore;
  }

  /** Whether the state after this block's parent is still in memory or spilled. */
  boolean canExecute(ForkEntry next) {
    return branch.rootAfter(parentOf(next)) != null;
  }

  /** Executes one ancestor again. Call it until {@link #canExecute} holds. */
  AppliedBlock prepareFor(ForkEntry next, Interruption interruption) {
    return branch.rebuildTowards(
        parentOf(next),
        new BlockOptions(BlockMode.TRUSTING, ProducerPolicy.NONE, false, false, interruption));
  }

  private ForkEntry parentOf(ForkEntry next) {
    return branch.at(next.blockNum() - 1);
  }

  /** Executes a block without moving the head, so that a bad fork leaves the head where it is. */
  AppliedBlock execute(
      ForkEntry next, SignedBlock body, @Nullable BlockKeys keys, Interruption interruption) {
    ForkEntry parent = parentOf(next);
    BlockOptions options =
        options(
            keys == null ? BlockMode.TRUSTING : BlockMode.VALIDATING,
            ProducerPolicy.NONE,
            interruption);
    return runner.apply(
        parent.state(),
        requireNonNull(branch.rootAfter(parent)),
        body,
        next.state(),
        keys,
        options,
        listeners.any(ChainListener::wantsWrites));
  }

  /**
   * Makes an executed block the head.
   *
   * @param undone the blocks between the head and this one's parent
   */
  void adopt(ForkEntry next, AppliedBlock executed, List<ForkEntry> undone) {
    AppliedBlock applied = executed;
    if (!undone.isEmpty()) {
      applied = executed.after(new Operation.ForkSwitched(current.id(), forks.best().id()));
      ChainLog.switchedForks(current.state(), next.state(), undone.size());
      List<BlockState> blocks = undone.stream().map(ForkEntry::state).toList();
      listeners.tell(listener -> listener.onBlocksUndone(blocks));
    }
    next.contents().markExecuted(applied.root());
    moveTo(applied, next.contents());
  }

  BlockBuilder startBlock(
      BlockTimestamp timestamp,
      int confirmed,
      List<Digest> newFeatures,
      BlockMode mode,
      ProducerPolicy policy) {
    discardPending();
    PendingBlockState plan =
        current.state().plan(timestamp, confirmed, newFeatures, runner.services().features());
    pending =
        runner.start(
            current.state(),
            current.contents().root(),
            plan,
            null,
            options(mode, policy, new Interruption()),
            listeners.any(ChainListener::wantsWrites));
    return pending;
  }

  /** The block stays pending, and so holds received blocks back, until committed or discarded. */
  AppliedBlock signPending(BlockBuilder.Signer signer) {
    return requireNonNull(pending, "no block has been started")
        .produce(votes.bestCertificate(current.state()), signer);
  }

  void commitPending(AppliedBlock applied) {
    pending = null;
    // Disk first: a producer that relayed a block and then lost it could sign another for that
    // slot.
    var contents = ForkBlock.executed(applied.block(), applied.root());
    persistence.saveOwn(new ForkEntry(applied.state(), contents));
    if (forks.addOwn(applied.state(), contents)) {
      listeners.tell(listener -> listener.onBlockAccepted(applied.block(), applied.state()));
      votes.onAccepted(applied.state());
      moveTo(applied, contents);
    } else {
      // Another member of a fail-over group has published it, and it has come back from a peer.
      adopt(requireNonNull(forks.find(applied.state().id())), applied, List.of());
    }
    advanceFinality();
  }

  void discardPending() {
    if (pending != null) {
      pending.close();
      pending = null;
      publish(null);
    }
  }

  void publishPending() {
    if (pending != null) {
      publish(new ChainView.Pending(pending.plan(), pending.state().freeze()));
    }
  }

  /** Stores the blocks that have become final, and only then shows them as such. */
  void advanceFinality() {
    Finalized finalized = storeFinal();
    publish(view.pending());
    announce(finalized);
    persistence.spillIfDue();
  }

  private void moveTo(AppliedBlock applied, ForkBlock contents) {
    forks.markValidated(applied.state());
    current = new ForkEntry(applied.state(), contents);
    branch.moveTo(current);
    // Readers must see the newest block together with the finality that it brings. Older blocks
    // leave
    // that to the end of the slice, to share one disk sync.
    boolean isNewest = forks.target(settings.readMode()).id().equals(current.id());
    Finalized finalized = isNewest ? storeFinal() : Finalized.NONE;
    publish(null);
    listeners.tell(listener -> listener.onBlockApplied(applied));
    if (!contents.isKnownFinal()) {
      votes.onApplied(applied.state());
      ChainLog.applied(applied, runner.clock().instant());
    }
    if (applied.state() instanceof DposState dpos && dpos.leadsToSavanna()) {
      ChainLog.leftDpos(dpos);
    }
    announce(finalized);
  }

  private Finalized storeFinal() {
    List<ForkEntry> due = forks.finalBlocks(current, settings.readMode());
    List<ForkEntry> step = firstStepOf(due);
    hasFinalityToStore = step.size() < due.size();
    if (step.isEmpty()) {
      return Finalized.NONE;
    }
    List<SignedBlock> blocks = step.stream().map(bodies::of).toList();
    persistence.saveFinal(blocks);
    irreversible = step.getLast().state();
    return new Finalized(step, blocks);
  }

  /** The limits count only the bodies that have to be read from the journal. */
  private static List<ForkEntry> firstStepOf(List<ForkEntry> due) {
    int end = 0;
    int blocksToRead = 0;
    long bytesToRead = 0;
    while (end < due.size() && blocksToRead < FINAL_STEP_BLOCKS && bytesToRead < FINAL_STEP_BYTES) {
      ForkBlock next = due.get(end++).contents();
      if (next.bodyIfKept() == null) {
        blocksToRead++;
        bytesToRead += next.packedSize();
      }
    }
    return due.subList(0, end);
  }

  private void announce(Finalized finalized) {
    List<ForkEntry> entries = finalized.entries();
    if (entries.isEmpty()) {
      return;
    }
    forks.advanceRoot(entries.getLast());
    branch.onFinal(entries);
    bodies.onFinal(entries);
    votes.onIrreversible(irreversible);
    for (int i = 0; i < entries.size(); i++) {
      SignedBlock block = finalized.bodies().get(i);
      BlockState state = entries.get(i).state();
      listeners.tell(listener -> listener.onIrreversible(block, state));
    }
    persistence.checkpointIfDue();
  }

  private BlockOptions options(BlockMode mode, ProducerPolicy policy, Interruption interruption) {
    return new BlockOptions(
        mode,
        policy,
        listeners.any(ChainListener::wantsTraces),
        settings.console(),
        listeners.any(ChainListener::wantsOperations),
        interruption);
  }

  private void publish(ChainView.@Nullable Pending shown) {
    view =
        new ChainView(
            chainId,
            current.state(),
            current.contents().root(),
            irreversible,
            forks.best().state(),
            shown);
  }
}
