package dev.nyala.chain.control;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.consensus.BlockPlan;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.chain.execution.ProducerPolicy;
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
  private final Digest chainId;
  private final ChainSettings settings;
  private final BlockRunner runner;
  private final Forks forks;
  private final Ledger ledger;
  private final Voting voting;
  private final Listeners listeners;

  private Link current;
  private BlockState irreversible;
  private @Nullable BlockBuilder pending;
  private volatile ChainView view;

  Head(
      Digest chainId,
      ChainSettings settings,
      BlockRunner runner,
      Forks forks,
      Ledger ledger,
      Voting voting,
      Listeners listeners) {
    this.chainId = chainId;
    this.settings = settings;
    this.runner = runner;
    this.forks = forks;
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

  Link current() {
    return current;
  }

  @Nullable BlockBuilder pending() {
    return pending;
  }

  boolean isProducing() {
    return pending != null && pending.isProducing();
  }

  /** Executes a block of the fork tree. The head's branch is not left for one that may be bad. */
  AppliedBlock execute(Link next, Interruption interruption) {
    Link parent = requireNonNull(forks.find(next.state().previous()));
    BlockKeys keys = next.candidate().keys();
    BlockOptions options =
        options(
            keys == null ? BlockMode.TRUSTING : BlockMode.VALIDATING,
            ProducerPolicy.NONE,
            interruption);
    return runner.apply(
        parent.state(),
        parent.candidate().root(),
        next.block(),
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
  void adopt(Link next, AppliedBlock applied, List<Link> undone) {
    if (!undone.isEmpty()) {
      ChainLog.switchedForks(current.state(), next.state(), undone.size());
      List<SignedBlock> blocks = undone.stream().map(Link::block).toList();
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
    BlockPlan plan =
        current.state().plan(timestamp, confirmed, newFeatures, runner.engine().features());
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

  AppliedBlock commitPending(BlockBuilder.Signer signer) {
    AppliedBlock applied;
    try {
      applied =
          requireNonNull(pending, "no block has been started")
              .produce(voting.bestCertificate(current.state()), signer);
    } catch (RuntimeException failure) {
      discardPending();
      throw failure;
    }
    pending = null;
    // Disk first: a producer that relayed a block and then lost it could sign another for that
    // slot.
    ledger.saveOwn(applied.block());
    var candidate = Candidate.executed(applied.block(), applied.root());
    forks.addOwn(applied.state(), candidate);
    listeners.tell(listener -> listener.onBlockAccepted(applied.block(), applied.state()));
    voting.onAccepted(applied.state());
    moveTo(applied, candidate);
    advanceFinality();
    return applied;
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
    List<Link> finalBlocks = storeFinal();
    publish(view.pending());
    announceFinal(finalBlocks);
  }

  private void moveTo(AppliedBlock applied, Candidate candidate) {
    forks.markValidated(applied.state());
    current = new Link(applied.state(), candidate);
    // Whoever sees the newest block must see the finality that it brings. On the way to it, the
    // blocks of a slice share one disk sync.
    boolean isNewest = forks.target(settings.readMode()).id().equals(current.id());
    List<Link> finalBlocks = isNewest ? storeFinal() : List.of();
    publish(null);
    listeners.tell(listener -> listener.onBlockApplied(applied));
    if (!candidate.isKnownFinal()) {
      voting.onApplied(applied.state());
      ChainLog.applied(applied, runner.clock().instant());
    }
    announceFinal(finalBlocks);
  }

  private List<Link> storeFinal() {
    List<Link> finalBlocks = forks.finalBlocks(current, settings.readMode());
    if (!finalBlocks.isEmpty()) {
      ledger.saveFinal(finalBlocks);
      irreversible = finalBlocks.getLast().state();
    }
    return finalBlocks;
  }

  private void announceFinal(List<Link> finalBlocks) {
    if (finalBlocks.isEmpty()) {
      return;
    }
    forks.advanceRoot(finalBlocks.getLast());
    voting.onIrreversible(irreversible);
    for (Link link : finalBlocks) {
      listeners.tell(listener -> listener.onIrreversible(link.block(), link.state()));
    }
    ledger.checkpointIfDue(finalBlocks.getLast());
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
