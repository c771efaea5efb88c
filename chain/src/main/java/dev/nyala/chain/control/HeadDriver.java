package dev.nyala.chain.control;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chain.block.UsualSigners;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.BlockInterruptedException;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Applies blocks until the head is the best block of the fork tree. It works in slices of limited
 * time, so that timers and transactions also get the chain's loop. Any thread may call it.
 */
final class HeadDriver {
  /** Blocks that become final during one slice share one disk sync. */
  private static final long SLICE_MILLIS = 200;

  private static final int SLICE_BLOCKS = 1_000;

  private record Running(BlockState block, Interruption interruption) {}

  private final ChainSettings settings;
  private final ChainRuntime runtime;
  private final Head head;
  private final ForkDatabase forks;
  private final UnsupportedBlocks unsupported;
  private final BlockBodies bodies;
  private final ChainPersistence persistence;
  private final ChainListeners listeners;
  private final BooleanSupplier isCheckingBlocks;

  private final UsualSigners signers = new UsualSigners();
  private final AtomicBoolean wakePosted = new AtomicBoolean();
  private final AtomicBoolean yieldWanted = new AtomicBoolean();
  private final CompletableFuture<Void> terminated = new CompletableFuture<>();
  private CompletableFuture<Void> nextSettled = new CompletableFuture<>();
  private boolean heldBack;
  private volatile @Nullable Running running;
  private volatile boolean routeIsStale;
  private volatile boolean stopping;

  /**
   * Set when a new block may have made others final. As in nodeos, the certificate in a block that
   * fails execution counts at once if that block was on a fork, and otherwise when the next block
   * comes.
   */
  private volatile boolean mayHaveNewFinality;

  private volatile long pauseAt = ChainSettings.NO_BLOCK_LIMIT;

  HeadDriver(
      ChainSettings settings,
      ChainRuntime runtime,
      Head head,
      ForkDatabase forks,
      UnsupportedBlocks unsupported,
      BlockBodies bodies,
      ChainPersistence persistence,
      ChainListeners listeners,
      BooleanSupplier isCheckingBlocks) {
    this.settings = settings;
    this.runtime = runtime;
    this.head = head;
    this.forks = forks;
    this.unsupported = unsupported;
    this.bodies = bodies;
    this.persistence = persistence;
    this.listeners = listeners;
    this.isCheckingBlocks = isCheckingBlocks;
  }

  /** Call it for each received block that is in the fork tree, even a duplicate. */
  void onBlock() {
    mayHaveNewFinality = true;
    wake();
  }

  void wake() {
    if (!wakePosted.getAndSet(true)) {
      runtime.loop().execute(this::drive);
    }
  }

  /** Interrupts the block being executed, unless it is on the branch that has become the best. */
  void onBetterFork() {
    routeIsStale = true;
    Running now = running;
    if (now != null && !forks.isOnBestBranch(now.block())) {
      now.interruption().request();
    }
  }

  EventLoop.Timer yieldAt(Instant time) {
    EventLoop sideLoop = runtime.sideLoop();
    return sideLoop.schedule(
        Duration.between(sideLoop.instant(), time),
        () -> {
          yieldWanted.set(true);
          interrupt();
          wake();
        });
  }

  void pauseAt(long blockNum) {
    pauseAt = blockNum;
    wake();
  }

  /** The block that is being executed, if one is. */
  @Nullable BlockState blockUnderWay() {
    Running now = running;
    return now == null ? null : now.block();
  }

  /** Gives up the block that is being executed, and pauses at the head. */
  void pauseNow() {
    pauseAt(head.view().head().blockNum());
    interrupt();
  }

  boolean hasBlocksToApply() {
    BlockState current = head.view().head();
    return current.blockNum() < lastBlockAllowed()
        && forks.isShortOfTarget(current.id(), settings.readMode());
  }

  long blocksToApply() {
    return Math.max(
        0, forks.target(settings.readMode()).blockNum() - head.view().head().blockNum());
  }

  CompletableFuture<Void> settled() {
    return runtime
        .loop()
        .compose(
            () -> {
              wake();
              return nextSettled;
            });
  }

  CompletableFuture<Void> terminated() {
    return terminated.copy();
  }

  CompletableFuture<Void> stop() {
    stopping = true;
    interrupt();
    return runtime
        .loop()
        .compose(
            () -> {
              head.discardPending();
              nextSettled.complete(null);
              return persistence.saveAll();
            });
  }

  boolean isStopping() {
    return stopping;
  }

  private void interrupt() {
    Running now = running;
    if (now != null) {
      now.interruption().request();
    }
  }

  private long lastBlockAllowed() {
    return Math.min(pauseAt, settings.terminateAt());
  }

  private void drive() {
    wakePosted.set(false);
    if (stopping) {
      return;
    }
    // Ask this before looking at the tree, or a block that moves from the checks to the tree is
    // missed.
    boolean moreAreComing = isCheckingBlocks.getAsBoolean();
    boolean yields = yieldWanted.getAndSet(false);
    persistence.writeReversibleIfMany();
    if (!hasBlocksToApply()) {
      finishUp(moreAreComing);
    } else if (yields) {
      announceIdle();
      wake();
    } else if (!head.isProducing() && !isHeldBack()) {
      Digest before = head.current().id();
      applySlice();
      if (!head.current().id().equals(before)) {
        storeFinality();
      }
      wake();
    }
  }

  /**
   * After a stall, final blocks are stored in several steps. Take more than one, or they pile up.
   */
  private void storeFinality() {
    long sliceEnd = runtime.loop().millis() + SLICE_MILLIS;
    do {
      head.advanceFinality();
    } while (head.hasFinalityToStore() && hasBlocksToApply() && runtime.loop().millis() < sliceEnd);
  }

  private void finishUp(boolean moreAreComing) {
    // A block on another branch may carry a certificate that makes part of ours final.
    if (mayHaveNewFinality || head.hasFinalityToStore()) {
      mayHaveNewFinality = false;
      head.advanceFinality();
    }
    if (head.hasFinalityToStore()) {
      announceIdle();
      wake();
      return;
    }
    if (head.current().blockNum() >= settings.terminateAt()) {
      terminated.complete(null);
    } else {
      announceIdle();
    }
    if (!moreAreComing) {
      persistence.writeReversible();
      CompletableFuture<Void> settled = nextSettled;
      nextSettled = new CompletableFuture<>();
      settled.complete(null);
    }
  }

  private void announceIdle() {
    if (head.pending() == null) {
      listeners.tell(ChainListener::onIdle);
    }
  }

  /**
   * Whether to wait for checkpoints or listeners. If so, the driver is woken when they catch up.
   */
  private boolean isHeldBack() {
    if (!heldBack) {
      CompletableFuture<Void> ready = readiness();
      if (!ready.isDone()) {
        heldBack = true;
        var _ =
            ready.whenCompleteAsync(
                (_, _) -> {
                  heldBack = false;
                  wake();
                },
                runtime.loop());
      }
    }
    return heldBack;
  }

  private CompletableFuture<Void> readiness() {
    CompletableFuture<Void> ready = persistence.ready();
    return ready.isDone() ? listeners.ready() : ready;
  }

  private void applySlice() {
    if (head.pending() != null) {
      head.discardPending();
      listeners.tell(ChainListener::onPendingDropped);
    }
    routeIsStale = false;
    ForkDatabase.Route route = forks.routeToTarget(head.current().id(), settings.readMode());
    long sliceEnd = runtime.loop().millis() + SLICE_MILLIS;
    List<ForkEntry> undone = route.undo();
    for (ForkEntry next : route.apply().subList(0, Math.min(SLICE_BLOCKS, route.apply().size()))) {
      if (next.blockNum() > lastBlockAllowed()
          || !prepareFor(next, sliceEnd)
          || !tryApply(next, undone)
          || !mayContinue(sliceEnd)
          || persistence.isSpillDue()) {
        return;
      }
      undone = List.of();
    }
  }

  private boolean mayContinue(long sliceEnd) {
    return runtime.loop().millis() < sliceEnd && readiness().isDone();
  }

  /** Rebuilds the state of the block's parent if it was dropped. False if the slice ends first. */
  private boolean prepareFor(ForkEntry next, long sliceEnd) {
    while (!head.canExecute(next)) {
      if (run(next, interruption -> head.prepareFor(next, interruption)) == null
          || !mayContinue(sliceEnd)) {
        return false;
      }
    }
    return true;
  }

  /** If the block's keys were dropped to save memory, starts recovering them again. */
  private @Nullable BlockKeys keysOf(ForkBlock contents, SignedBlock body) {
    BlockKeys keys = contents.keysIfKept();
    if (keys == null && contents.needsKeys()) {
      keys = new BlockKeys(body, head.view().chainId(), signers);
      for (int i = 0; i < Math.min(runtime.parallelism(), keys.size() - 1); i++) {
        runtime.runOnWorker(keys::recoverAll);
      }
    }
    return keys;
  }

  private boolean tryApply(ForkEntry next, List<ForkEntry> undone) {
    SignedBlock body = bodies.of(next);
    BlockKeys keys = keysOf(next.contents(), body);
    AppliedBlock applied;
    try {
      applied = run(next, interruption -> head.execute(next, body, keys, interruption));
    } catch (ChainException error) {
      mayHaveNewFinality = !undone.isEmpty();
      if (error instanceof UnsupportedException lack) {
        unsupported.refuse(next, lack);
      }
      forks.remove(next.id());
      persistence.forget(next.id());
      ChainLog.rejected(next.state(), error);
      listeners.tell(listener -> listener.onBlockRejected(body, error));
      return false;
    }
    // Outside the try block: a ChainException from a listener must not make the block invalid.
    if (applied != null) {
      head.adopt(next, applied, undone);
    }
    return applied != null;
  }

  /** Returns null if a better fork, our own slot or a shutdown interrupted the execution. */
  private @Nullable AppliedBlock run(
      ForkEntry next, Function<Interruption, AppliedBlock> execution) {
    var interruption = new Interruption();
    running = new Running(next.state(), interruption);
    try {
      // Read after `running` is set. A thread that sets a flag later then sees `running`, and
      // interrupts.
      boolean isInterrupted = routeIsStale || stopping || yieldWanted.get();
      return isInterrupted ? null : execution.apply(interruption);
    } catch (BlockInterruptedException _) {
      ChainLog.interrupted(next.state());
      return null;
    } finally {
      running = null;
    }
  }
}
