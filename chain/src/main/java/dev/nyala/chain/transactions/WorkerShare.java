package dev.nyala.chain.transactions;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Hands the chain's workers no more tasks than they can run at once, so that a block's checks never
 * queue behind a flood of transactions. The caller bounds what waits here. Thread-safe.
 */
final class WorkerShare implements Executor {
  private final Executor workers;
  private final int parallelism;
  private final Deque<Runnable> waiting = new ArrayDeque<>();
  private int handedOut;

  WorkerShare(Executor workers, int parallelism) {
    this.workers = workers;
    this.parallelism = parallelism;
  }

  @Override
  public void execute(Runnable task) {
    if (takeTurnOrWait(task)) {
      handOut(task);
    }
  }

  private void handOut(Runnable task) {
    workers.execute(
        () -> {
          task.run();
          Runnable next = passTurnOn();
          if (next != null) {
            handOut(next);
          }
        });
  }

  private synchronized boolean takeTurnOrWait(Runnable task) {
    if (handedOut < parallelism) {
      handedOut++;
      return true;
    }
    waiting.add(task);
    return false;
  }

  private synchronized @Nullable Runnable passTurnOn() {
    if (waiting.isEmpty()) {
      handedOut--;
    }
    return waiting.poll();
  }
}
