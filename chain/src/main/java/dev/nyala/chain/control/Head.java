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
  /** After a stall, so many blocks or bytes are read back and stored as final at a time. */
  private static final int FINAL_STEP_BLOCKS = 256;

  private static final long FINAL_STEP_BYTES = 4 << 20;

  /** Blocks that have just been stored as final, oldest first. */
  private record Finalized(List<ForkEntry> links, List<SignedBlock> bodies) {
    static final Finalized NONE = new Finalized(List.of(), List.of());
  }

  private final Digest chainId;
  private final ChainSettings settings;
  private final BlockRunner runner;
  private final ForkDatabase forks;
  private final BlockBodies bodies;
  private final HeadBranch branch;
  private final ChainPersistence ledger;
  private final VoteProcessor voting;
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
      ChainPersistence ledger,
      VoteProcessor voting,
      ChainListeners listeners) {
    this.chainId = chainId;
    this.settings = settings;
    this.runner = runner;
    this.forks = forks;
    this.bodies = bodies;
    this.branch = branch;
    this.ledger = ledger;
    this.voting = voting;
    this.listeners = listeners;
    current = forks.root();
    irreversible = current.state();
    view =
        new ChainView(
            chainId, irreversible, current.candidate().root(), irreversible, irreversible, null);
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

  /** Whether more is final than {@link #advanceFinality} has got round to. */
  boolean hasFinalityToStore() {
    return hasFinalityToStore;
  }

  /** Whether the state before a child of the head's branch is at hand. */
  boolean canExecute(ForkEntry next) {
    return branch.rootAfter(parentOf(next)) != null;
  }

  /** Takes one step towards {@link #canExecute}. */
  AppliedBlock prepareFor(ForkEntry next, Interruption interruption) {
    return branch.rebuildTowards(
        parentOf(next),
        new BlockOptions(BlockMode.TRUSTING, ProducerPolicy.NONE, false, false, interruption));
  }

  private ForkEntry parentOf(ForkEntry next) {
    return branch.at(next.blockNum() - 1);
  }

  /** Executes a block of the fork tree. The head's branch is not left for one that may be bad. */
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
  void adopt(ForkEntry next, AppliedBlock applied, List<ForkEntry> undone) {
    if (!undone.isEmpty()) {
      ChainLog.switchedForks(current.state(), next.state(), undone.size());
      List<BlockState> blocks = undone.stream().map(ForkEntry::state).toList();
      listeners.tell(listener -> listener.onBlocksUndone(blocks));
    }
    next.candidate().markExecuted(applied.root());
    moveTo(applied, next.candidate());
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
            current.candidate().root(),
            plan,
            null,
            options(mode, policy, new Interruption()),
            listeners.any(ChainListener::wantsWrites));
    return pending;
  }

  /** The block stays pending, and so holds received blocks back, until committed or discarded. */
  AppliedBlock signPending(BlockBuilder.Signer signer) {
    return requireNonNull(pending, "no block has been started")
        .produce(voting.bestCertificate(current.state()), signer);
  }

  void commitPending(AppliedBlock applied) {
    pending = null;
    // Disk first: a producer that relayed a block and then lost it could sign another for that
    // slot.
    var candidate = ForkBlock.executed(applied.block(), applied.root());
    ledger.saveOwn(new ForkEntry(applied.state(), candidate));
    if (forks.addOwn(applied.state(), candidate)) {
      listeners.tell(listener -> listener.onBlockAccepted(applied.block(), applied.state()));
      voting.onAccepted(applied.state());
      moveTo(applied, candidate);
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
    ledger.spillIfDue();
  }

  private void moveTo(AppliedBlock applied, ForkBlock candidate) {
    forks.markValidated(applied.state());
    current = new ForkEntry(applied.state(), candidate);
    branch.moveTo(current);
    // Whoever sees the newest block must see the finality that it brings. On the way to it, the
    // blocks of a slice share one disk sync.
    boolean isNewest = forks.target(settings.readMode()).id().equals(current.id());
    Finalized finalized = isNewest ? storeFinal() : Finalized.NONE;
    publish(null);
    listeners.tell(listener -> listener.onBlockApplied(applied));
    if (!candidate.isKnownFinal()) {
      voting.onApplied(applied.state());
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
    ledger.saveFinal(blocks);
    irreversible = step.getLast().state();
    return new Finalized(step, blocks);
  }

  /** Bodies that are in the heap anyway do not count. */
  private static List<ForkEntry> firstStepOf(List<ForkEntry> due) {
    int end = 0;
    int blocksToRead = 0;
    long bytesToRead = 0;
    while (end < due.size() && blocksToRead < FINAL_STEP_BLOCKS && bytesToRead < FINAL_STEP_BYTES) {
      ForkBlock next = due.get(end++).candidate();
      if (next.bodyIfKept() == null) {
        blocksToRead++;
        bytesToRead += next.packedSize();
      }
    }
    return due.subList(0, end);
  }

  private void announce(Finalized finalized) {
    List<ForkEntry> links = finalized.links();
    if (links.isEmpty()) {
      return;
    }
    forks.advanceRoot(links.getLast());
    branch.onFinal(links);
    bodies.onFinal(links);
    voting.onIrreversible(irreversible);
    for (int i = 0; i < links.size(); i++) {
      SignedBlock block = finalized.bodies().get(i);
      BlockState state = links.get(i).state();
      listeners.tell(listener -> listener.onIrreversible(block, state));
    }
    ledger.checkpointIfDue();
  }

  private BlockOptions options(BlockMode mode, ProducerPolicy policy, Interruption interruption) {
    return new BlockOptions(
        mode, policy, listeners.any(ChainListener::wantsTraces), settings.console(), interruption);
  }

  private void publish(ChainView.@Nullable Pending shown) {
    view =
        new ChainView(
            chainId,
            current.state(),
            current.candidate().root(),
            irreversible,
            forks.best().state(),
            shown);
  }
}
