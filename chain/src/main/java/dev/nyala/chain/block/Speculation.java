package dev.nyala.chain.block;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.block.AttemptQueue.Stage;
import dev.nyala.chain.execution.transaction.OptimisticTransaction;
import dev.nyala.chainbase.CommittedChanges;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.Forecast;
import dev.nyala.chainbase.OptimisticState;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.WrittenKeys;
import java.util.BitSet;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The workers' part of a parallel block. They run transactions ahead of their turn, each over the
 * drafts of the earlier ones, and run one again when what it read has changed. Thread-safe.
 *
 * <p>A race here can only waste an attempt or leave a stale one, which its commit then refuses.
 */
final class Speculation {
  /** Runs the transaction at a position, and throws if it fails. */
  interface Runner {
    OptimisticTransaction run(int position, OptimisticState state);
  }

  /** One run of a transaction, which is null if it failed. Help is a run on the chain's thread. */
  record Attempt(
      int position,
      OptimisticState state,
      @Nullable OptimisticTransaction transaction,
      long nanos,
      boolean isHelp) {}

  /** Writes at a position that later attempts have not been compared with. */
  private record Surprise(int position, WrittenKeys keys) {}

  private final Workers workers;
  private final Database database;
  private final CommittedChanges committed;
  private final AttemptQueue queue;
  private final Runner runner;

  /** The last attempt at each position, and the last state that was shared there. */
  private final AtomicReferenceArray<@Nullable Attempt> attempts;

  private final AtomicReferenceArray<@Nullable OptimisticState> shared;
  private final Queue<Surprise> surprises = new ConcurrentLinkedQueue<>();
  private final AtomicInteger busyWorkers = new AtomicInteger();
  private final AtomicBoolean isWorkerWaking = new AtomicBoolean();

  Speculation(
      Workers workers,
      Database database,
      CommittedChanges committed,
      BitSet chosen,
      int size,
      Runner runner) {
    this.workers = workers;
    this.database = database;
    this.committed = committed;
    this.queue = new AttemptQueue(chosen, size);
    this.runner = runner;
    this.attempts = new AtomicReferenceArray<>(size);
    this.shared = new AtomicReferenceArray<>(size);
  }

  boolean isRunning(int position) {
    return queue.stageOf(position) == Stage.RUNNING;
  }

  /** Whether any run of the transaction has ended. */
  boolean wasTried(int position) {
    return attempts.get(position) != null;
  }

  /** Takes the transaction whose turn it is from the workers, with an attempt if one is good. */
  @Nullable Attempt takeTurn(int position) {
    Stage stage = queue.takeTurn();
    wakeWorker();
    return stage == Stage.DONE ? attempts.get(position) : null;
  }

  /** Says that the transaction whose turn it is runs on the layer after all. */
  void doubt(int position) {
    OptimisticState state = shared.get(position);
    if (state != null) {
      state.doubt();
    }
  }

  /** Follows a commit, with what it wrote beyond what its draft showed. */
  void advance(int position, WrittenKeys unforeseen) {
    attempts.set(position, null);
    shared.set(position, null);
    leaveForWorkers(position, unforeseen);
    queue.advance();
  }

  /** Runs the next transaction on the chain's thread, and returns null if none is ready. */
  @Nullable Attempt help(StateView base) {
    return runNext(base, /* isHelp= */ true);
  }

  private @Nullable Attempt runNext(StateView base, boolean isHelp) {
    int position = committed.isOpen() ? queue.claim() : AttemptQueue.NONE;
    if (position == AttemptQueue.NONE) {
      return null;
    }
    wakeWorker();
    long began = workers.nanoTime();
    var state = new OptimisticState(base, committed, position);
    OptimisticTransaction transaction;
    try {
      transaction = runner.run(position, state);
    } catch (RuntimeException _) {
      transaction = null; // If the failure is real, it comes again in the transaction's turn.
    }
    return new Attempt(position, state, transaction, workers.nanoTime() - began, isHelp);
  }

  /** Shows an attempt to the others, and sends back those that it has made stale. */
  void finish(Attempt attempt) {
    int position = attempt.position();
    if (!isRunning(position)) {
      return; // Its turn has come, and the chain's thread has run it.
    }
    OptimisticState state = attempt.state();
    // After a failure, an earlier run's draft stays as a warning.
    WrittenKeys written =
        attempt.transaction() == null ? null : state.share(shared.getAndSet(position, state));
    attempts.set(position, attempt);
    if (!queue.finish(position, written != null, state.bytes())) {
      attempts.set(position, null);
      shared.set(position, null);
      return;
    }
    boolean holds = review(attempt);
    if (written == null) {
      return;
    }
    if (attempt.isHelp()) {
      leaveForWorkers(position, written);
      wakeWorker();
    } else {
      reviewAfter(position, written);
    }
    if (holds) {
      queue.release(position);
    }
  }

  /** A review can take as long as a hundred runs, which the chain's thread cannot spare. */
  private void leaveForWorkers(int position, WrittenKeys written) {
    if (!written.isEmpty() && position + 1 < queue.startedEnd()) {
      surprises.add(new Surprise(position, written));
    }
  }

  private void reviewAfter(int position, WrittenKeys written) {
    for (int later = position + 1; later < queue.startedEnd() && committed.isOpen(); later++) {
      Attempt attempt = queue.isFinished(later) ? attempts.get(later) : null;
      if (attempt != null && attempt.state().dependsOn(written)) {
        review(attempt);
      }
    }
  }

  @CanIgnoreReturnValue
  private boolean review(Attempt attempt) {
    Forecast forecast = attempt.state().forecast();
    if (forecast instanceof Forecast.Holds) {
      return true;
    }
    attempt.state().doubt();
    queue.retry(
        attempt.position(),
        forecast instanceof Forecast.Awaits(int earlier) ? earlier : AttemptQueue.NONE);
    return false;
  }

  /** One wakes at a time, and wakes the next, which keeps most of that off the chain's thread. */
  private void wakeWorker() {
    if (busyWorkers.get() < workers.count()
        && !isWorkerWaking.get()
        && (!surprises.isEmpty() || queue.hasReady())
        && isWorkerWaking.compareAndSet(false, true)) {
      busyWorkers.incrementAndGet();
      workers.start(new Worker());
    }
  }

  /** Works until nothing is ready. A run and the showing of its result are separate steps. */
  private final class Worker implements Workers.Job {
    private @Nullable StateView base;
    private @Nullable Attempt unfinished;

    @Override
    public boolean step() {
      boolean goesOn = false;
      try {
        goesOn = work();
        return goesOn;
      } finally {
        if (!goesOn) {
          busyWorkers.decrementAndGet();
          if (base != null) {
            base.close();
          }
        }
      }
    }

    private boolean work() {
      if (base == null) {
        isWorkerWaking.set(false);
        base = committed.isOpen() ? database.tryView(committed.base()) : null;
        return base != null;
      }
      if (unfinished != null) {
        finish(unfinished);
        unfinished = null;
        return true;
      }
      Surprise surprise = surprises.poll();
      if (surprise != null) {
        reviewAfter(surprise.position(), surprise.keys());
        return committed.isOpen();
      }
      unfinished = runNext(base, /* isHelp= */ false);
      return unfinished != null;
    }
  }
}
