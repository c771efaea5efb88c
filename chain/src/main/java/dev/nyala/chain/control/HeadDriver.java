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
 * Moves the head towards the best block of the fork tree, a slice at a time so that the loop's
 * other tasks get their turn. Any thread may call it; the work is done on the loop.
 */
final class HeadDriver {
  /** Finality is stored once for each slice, which spreads the cost of a disk sync. */
  private static final long SLICE_MILLIS = 200;

  private static final int SLICE_BLOCKS = 1_000;

  private record Running(BlockState block, Interruption interruption) {}

  private final ChainSettings settings;
  private final ChainRuntime runtime;
  private final Head head;
  private final ForkDatabase forks;
  private final UnsupportedBlocks unsupported;
  private final BlockBodies bodies;
  private final ChainPersistence ledger;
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
   * Whether finality is to be looked at again. As in nodeos, the certificate in a block that proves
   * bad takes effect at once only if the block was on a fork, and otherwise with the next block.
   */
  private volatile boolean hasNews;

  private volatile long pauseAt = ChainSettings.NO_BLOCK_LIMIT;

  HeadDriver(
      ChainSettings settings,
      ChainRuntime runtime,
      Head head,
      ForkDatabase forks,
      UnsupportedBlocks unsupported,
      BlockBodies bodies,
      ChainPersistence ledger,
      ChainListeners listeners,
      BooleanSupplier isCheckingBlocks) {
    this.settings = settings;
    this.runtime = runtime;
    this.head = head;
    this.forks = forks;
    this.unsupported = unsupported;
    this.bodies = bodies;
    this.ledger = ledger;
    this.listeners = listeners;
    this.isCheckingBlocks = isCheckingBlocks;
  }

  /** A block has joined the fork tree, or was there already. */
  void onBlock() {
    hasNews = true;
    wake();
  }

  void wake() {
    if (!wakePosted.getAndSet(true)) {
      runtime.loop().execute(this::drive);
    }
  }

  /** Another branch has become the best: a block that is not on it is not worth finishing. */
  void changeCourse() {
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
        .compose(() -> {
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
        .compose(() -> {
          head.discardPending();
          nextSettled.complete(null);
          return ledger.saveAll();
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
    // Asked first: a block leaves the checks only after it has joined the tree.
    boolean moreAreComing = isCheckingBlocks.getAsBoolean();
    boolean yields = yieldWanted.getAndSet(false);
    ledger.writeReversibleIfMany();
    if (!hasBlocksToApply()) {
      rest(moreAreComing);
    } else if (yields) {
      offerLoop();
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

  /** A node that catches up after a stall must store final blocks faster than it gets new ones. */
  private void storeFinality() {
    long sliceEnd = runtime.loop().millis() + SLICE_MILLIS;
    do {
      head.advanceFinality();
    } while (head.hasFinalityToStore() && hasBlocksToApply() && runtime.loop().millis() < sliceEnd);
  }

  private void rest(boolean moreAreComing) {
    // A block on another branch may carry a certificate that makes part of ours final.
    if (hasNews || head.hasFinalityToStore()) {
      hasNews = false;
      head.advanceFinality();
    }
    if (head.hasFinalityToStore()) {
      offerLoop();
      wake();
      return;
    }
    if (head.current().blockNum() >= settings.terminateAt()) {
      terminated.complete(null);
    } else {
      offerLoop();
    }
    if (!moreAreComing) {
      ledger.writeReversible();
      CompletableFuture<Void> settled = nextSettled;
      nextSettled = new CompletableFuture<>();
      settled.complete(null);
    }
  }

  private void offerLoop() {
    if (head.pending() == null) {
      listeners.tell(ChainListener::onIdle);
    }
  }

  /** Whether checkpoints or listeners lag, in which case their catching up wakes the driver. */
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
    CompletableFuture<Void> ready = ledger.ready();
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
          || !mayGoOn(sliceEnd)
          || ledger.isSpillDue()) {
        return;
      }
      undone = List.of();
    }
  }

  private boolean mayGoOn(long sliceEnd) {
    return runtime.loop().millis() < sliceEnd && readiness().isDone();
  }

  /** False if the rest has to wait for another slice. */
  private boolean prepareFor(ForkEntry next, long sliceEnd) {
    while (!head.canExecute(next)) {
      if (run(next, interruption -> head.prepareFor(next, interruption)) == null
          || !mayGoOn(sliceEnd)) {
        return false;
      }
    }
    return true;
  }

  /** Keys that went with the block's body are recovered again. */
  private @Nullable BlockKeys keysOf(ForkBlock candidate, SignedBlock body) {
    BlockKeys keys = candidate.keysIfKept();
    if (keys == null && candidate.needsKeys()) {
      keys = new BlockKeys(body, head.view().chainId(), signers);
      for (int i = 0; i < Math.min(runtime.parallelism(), keys.size() - 1); i++) {
        runtime.runOnWorker(keys::recoverAll);
      }
    }
    return keys;
  }

  private boolean tryApply(ForkEntry next, List<ForkEntry> undone) {
    SignedBlock body = bodies.of(next);
    BlockKeys keys = keysOf(next.candidate(), body);
    AppliedBlock applied;
    try {
      applied = run(next, interruption -> head.execute(next, body, keys, interruption));
    } catch (ChainException error) {
      hasNews = !undone.isEmpty();
      if (error instanceof UnsupportedException lack) {
        unsupported.refuse(next, lack);
      }
      forks.remove(next.id());
      ledger.forget(next.id());
      ChainLog.rejected(next.state(), error);
      listeners.tell(listener -> listener.onBlockRejected(body, error));
      return false;
    }
    // What a listener throws from here on is no verdict on the block.
    if (applied != null) {
      head.adopt(next, applied, undone);
    }
    return applied != null;
  }

  /** Null if more urgent work came first. */
  private @Nullable AppliedBlock run(
      ForkEntry next, Function<Interruption, AppliedBlock> execution) {
    var interruption = new Interruption();
    running = new Running(next.state(), interruption);
    try {
      // Read after `running` is set, so that whoever sets one of these meets the one or the other.
      boolean givesWay = routeIsStale || stopping || yieldWanted.get();
      return givesWay ? null : execution.apply(interruption);
    } catch (BlockInterruptedException _) {
      ChainLog.interrupted(next.state());
      return null;
    } finally {
      running = null;
    }
  }
}
