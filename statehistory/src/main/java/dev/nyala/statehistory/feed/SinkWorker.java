package dev.nyala.statehistory.feed;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.memory.HeapBudget;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a sink on a thread of its own. It holds the chain back while the sink lags, and lets no
 * checkpoint pass a block that the sink could lose, so that a restart always executes again what
 * the sink lacks.
 */
public final class SinkWorker implements ChainListener, AutoCloseable {
  /** At this many unrecorded blocks, the chain applies no more of those it has received. */
  private static final int PAUSE_BLOCKS = 128;

  /** A producer is not asked to pause; at this many its loop waits. */
  private static final int MAX_BLOCKS = 1_024;

  /** A block whose traces and writes hold several times this counts as several. */
  private static final long BLOCK_BYTES = HeapBudget.HISTORY_QUEUE.bytes() / MAX_BLOCKS;

  /** After this, a reader goes on with what has been recorded. */
  private static final long MAX_READER_WAIT_SECONDS = 5;

  /** A block that is older is one of many, and costly commits are put off. */
  private static final Duration MAX_LIVE_AGE = Duration.ofSeconds(5);

  /**
   * They are put off for so much of blocks' weight. A commit writes each page that was touched,
   * however often, and holds them in memory until then.
   */
  private static final long BYTES_PER_COMMIT = HeapBudget.HISTORY_COMMIT.bytes();

  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  /** Work on the sink that needs the state after the head block. */
  public interface HeadWork {
    void run(BlockState head, StateReader state) throws IOException;
  }

  private record Step(StorageException.Task work, Runnable release, CompletableFuture<Void> done) {}

  private record Unrecorded(long blocks, CompletableFuture<Void> done) {}

  private final Chain chain;
  private final BlockSink sink;
  private final Path folder;
  private final Executor writer;

  /** Belongs to the chain's loop. */
  private final Deque<Unrecorded> unrecorded = new ArrayDeque<>();

  private long unrecordedBlocks;
  private List<Step> queued = new ArrayList<>();
  private CompletableFuture<Void> lastStep = DONE;
  private Digest heardHead;
  private long heardIrreversible;
  private boolean closed;

  /** Whether a commit follows each step that is submitted now. */
  private boolean commitsEachStep = true;

  private boolean isCommitQueued;
  private boolean commitsAfterLastStep = true;
  private long uncommittedBytes;

  /** Belongs to the writer. */
  private @Nullable Throwable failure;

  private SinkWorker(Chain chain, BlockSink sink, Path folder, Executor writer) {
    this.chain = chain;
    this.sink = sink;
    this.folder = folder;
    this.writer = writer;
    heardHead = chain.view().head().id();
    heardIrreversible = chain.view().irreversible().blockNum();
  }

  /**
   * Takes over a sink. Call it before the chain catches up.
   *
   * @param folder the sink's files, for messages
   * @param writer runs its tasks in order, on one thread
   */
  public static SinkWorker start(Chain chain, BlockSink sink, Path folder, Executor writer) {
    var follower = new SinkWorker(chain, sink, folder, writer);
    chain.subscribe(follower);
    return follower;
  }

  /** Completes when the sink shows at least what {@link Chain#view} does now. Any thread. */
  public CompletableFuture<Void> caughtUp() {
    ChainView view = chain.view();
    // The chain publishes a view just before it tells its listeners.
    return hasHeard(view) ? forReader(committed()) : settled();
  }

  /** As {@link #caughtUp}, and with the finality that the head block brings. Any thread. */
  public CompletableFuture<Void> settled() {
    return forReader(chain.runtime().loop().compose(this::committed));
  }

  private static CompletableFuture<Void> forReader(CompletableFuture<Void> step) {
    return step.copy().completeOnTimeout(null, MAX_READER_WAIT_SECONDS, TimeUnit.SECONDS);
  }

  /** Runs work on the writer, after the head block has been recorded and before the next one is. */
  public CompletableFuture<Void> atHead(HeadWork work) {
    return chain.runtime().loop().compose(() -> submitAtHead(work));
  }

  @Override
  public boolean wantsTraces() {
    return sink.wantsTraces();
  }

  @Override
  public boolean wantsWrites() {
    return sink.wantsWrites();
  }

  @Override
  public boolean wantsOperations() {
    return sink.wantsOperations();
  }

  @Override
  public void onBlocksUndone(List<BlockState> blocks) {
    var _ = submit(() -> sink.undo(blocks), () -> {});
  }

  @Override
  public void onBlockApplied(AppliedBlock block) {
    waitingAt(MAX_BLOCKS).join();
    long weight = block.weight();
    planCommit(block.state(), weight);
    long blocks = Math.max(1, weight / BLOCK_BYTES);
    unrecorded.add(new Unrecorded(blocks, submitAtHead((_, state) -> sink.record(block, state))));
    unrecordedBlocks += blocks;
    synchronized (this) {
      heardHead = block.state().id();
    }
  }

  @Override
  public void onIrreversible(SignedBlock block, BlockState state) {
    var _ = submit(() -> sink.finalized(state), () -> {});
    synchronized (this) {
      heardIrreversible = state.blockNum();
    }
  }

  @Override
  public CompletableFuture<Void> ready() {
    return waitingAt(PAUSE_BLOCKS);
  }

  @Override
  public void syncThrough(long blockNum) {
    Futures.await(submit(sink::sync, () -> {}), new CompletableFuture<>());
  }

  /** Records what is queued and closes the sink. Call it once the chain has stopped. */
  @Override
  public void close() {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
    }
    chain.unsubscribe(this);
    Futures.await(
        CompletableFuture.runAsync(
            () -> {
              drain();
              attempt(sink::commit);
              StorageException.running(folder, sink::close);
            },
            writer),
        new CompletableFuture<>());
  }

  private synchronized void planCommit(BlockState block, long weight) {
    Instant liveSince = chain.runtime().loop().instant().minus(MAX_LIVE_AGE);
    uncommittedBytes += weight;
    commitsEachStep =
        !sink.hasCostlyCommits()
            || uncommittedBytes >= BYTES_PER_COMMIT
            || block.timestamp().toInstant().isAfter(liveSince);
    if (commitsEachStep) {
      uncommittedBytes = 0;
    }
  }

  /** Completes when the sink shows all that this has heard so far. */
  private CompletableFuture<Void> committed() {
    synchronized (this) {
      if (commitsAfterLastStep) {
        return lastStep;
      }
    }
    return submit(() -> {}, () -> {}, true);
  }

  private synchronized boolean hasHeard(ChainView view) {
    return view.head().id().equals(heardHead)
        && view.irreversible().blockNum() == heardIrreversible;
  }

  /** Completes when the sink has all that this has heard so far. It never waits for the chain. */
  public synchronized CompletableFuture<Void> lastStep() {
    return lastStep;
  }

  private CompletableFuture<Void> waitingAt(int limit) {
    while (!unrecorded.isEmpty() && unrecorded.getFirst().done().isDone()) {
      unrecordedBlocks -= unrecorded.removeFirst().blocks();
    }
    return unrecordedBlocks < limit ? DONE : unrecorded.getFirst().done();
  }

  /**
   * The state is opened here, on the loop: by the time the writer gets to it, a checkpoint may have
   * passed it.
   */
  private CompletableFuture<Void> submitAtHead(HeadWork work) {
    ChainReader reader = chain.readHead();
    return submit(() -> work.run(reader.view().head(), reader.state()), reader::close);
  }

  private CompletableFuture<Void> submit(StorageException.Task work, Runnable release) {
    return submit(work, release, false);
  }

  private CompletableFuture<Void> submit(
      StorageException.Task work, Runnable release, boolean commits) {
    var step = new Step(work, release, new CompletableFuture<>());
    boolean isFirst;
    synchronized (this) {
      if (closed) {
        release.run();
        return CompletableFuture.failedFuture(new StorageException(folder, "has been closed."));
      }
      isFirst = queued.isEmpty();
      queued.add(step);
      lastStep = step.done();
      commitsAfterLastStep = commits || commitsEachStep;
      isCommitQueued |= commitsAfterLastStep;
    }
    if (isFirst) {
      writer.execute(this::drain);
    }
    return step.done();
  }

  private void drain() {
    List<Step> steps;
    boolean commits;
    synchronized (this) {
      commits = isCommitQueued;
      isCommitQueued = false;
      steps = queued;
      queued = new ArrayList<>();
    }
    if (steps.isEmpty()) {
      return;
    }
    for (Step step : steps) {
      attempt(step.work());
      step.release().run();
    }
    if (commits) {
      attempt(sink::commit);
    }
    for (Step step : steps) {
      if (failure == null) {
        step.done().complete(null);
      } else {
        step.done().completeExceptionally(failure);
      }
    }
  }

  /** Nothing is written after a failure, which stops the node. */
  private void attempt(StorageException.Task work) {
    if (failure != null) {
      return;
    }
    try {
      StorageException.running(folder, work);
    } catch (RuntimeException | Error cause) {
      failure = cause;
      chain.runtime().onFailure().accept(cause);
    }
  }
}
