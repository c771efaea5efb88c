package dev.nyala.chain.block;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;

/**
 * The workers that run received blocks' transactions ahead of their turn, and whether that pays.
 * While nearly all conflict, blocks run on one thread, for a pause that doubles each time.
 */
public final class ParallelExecution {
  /** How many transactions are judged together, and how many of them must have been kept. */
  static final int SAMPLE = 64;

  static final int KEPT_MIN = SAMPLE / 4;

  /** The pause, in transactions. */
  static final int PAUSE_MIN = 1_024;

  static final int PAUSE_MAX = 32_768;

  /** A smaller block is done before a worker has woken. */
  private static final int TRANSACTIONS_MIN = 4;

  private final Executor workers;
  private final int workerCount;
  private final LongAdder kept = new LongAdder();
  private final LongAdder repeated = new LongAdder();

  // These belong to the chain's thread.
  private int sampled;
  private int keptInSample;
  private int pauseLeft;
  private int nextPause = PAUSE_MIN;

  /** {@code workers} may run a task at any time, or never: the chain's thread waits for none. */
  public ParallelExecution(Executor workers, int workerCount) {
    this.workers = workers;
    this.workerCount = workerCount;
  }

  /** The threads that execute by default, with the chain's own. More would wait for its commits. */
  public static int defaultThreads() {
    return Math.min(Runtime.getRuntime().availableProcessors(), 16);
  }

  /** Every transaction runs in its turn. */
  public static ParallelExecution none() {
    return new ParallelExecution(Runnable::run, 0);
  }

  /** How many transactions ran ahead and were committed as they were. */
  public long kept() {
    return kept.sum();
  }

  /** How many ran ahead and had to run again. */
  public long repeated() {
    return repeated.sum();
  }

  Executor workers() {
    return workers;
  }

  int workerCount() {
    return workerCount;
  }

  /** Applies a pure function to each item, such as a hash. */
  <T, R> List<R> map(List<T> items, Function<T, R> function) {
    return SharedMapping.map(items, function, workers, workerCount);
  }

  /** Decides for the next block, and counts it towards the end of a pause. */
  boolean suits(int transactions) {
    if (isPaused()) {
      pauseLeft -= transactions;
      return false;
    }
    return workerCount > 0 && transactions >= TRANSACTIONS_MIN;
  }

  boolean isPaused() {
    return pauseLeft > 0;
  }

  /** Notes what became of a transaction that ran ahead. */
  void note(boolean wasKept) {
    (wasKept ? kept : repeated).increment();
    keptInSample += wasKept ? 1 : 0;
    if (++sampled < SAMPLE) {
      return;
    }
    boolean pays = keptInSample >= KEPT_MIN;
    pauseLeft = pays ? 0 : nextPause;
    nextPause = pays ? PAUSE_MIN : Math.min(2 * nextPause, PAUSE_MAX);
    sampled = 0;
    keptInSample = 0;
  }
}
