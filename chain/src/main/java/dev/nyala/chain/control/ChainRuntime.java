package dev.nyala.chain.control;

import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.platform.threads.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * The threads that a chain is handed. A test or a simulation passes one loop for all of them.
 *
 * @param loop executes blocks and transactions
 * @param sideLoop votes and keeps time, and so stays responsive while a block is executed
 * @param workers decode and check blocks ahead of execution
 * @param parallelism how many tasks the workers run at once
 * @param execution runs a received block's transactions ahead of the loop
 * @param onFailure hears of a fault of the machine or of this program; the node must stop
 */
public record ChainRuntime(
    EventLoop loop,
    EventLoop sideLoop,
    Executor workers,
    int parallelism,
    ParallelExecution execution,
    Consumer<Throwable> onFailure) {

  /** Everything on one loop, with faults thrown to whoever runs it. */
  public static ChainRuntime on(EventLoop loop) {
    return new ChainRuntime(
        loop,
        loop,
        loop,
        1,
        ParallelExecution.none(),
        failure -> {
          throw new IllegalStateException("The chain stopped", failure);
        });
  }

  /** Stops the node if this work fails. */
  public void watch(CompletableFuture<?> work) {
    Futures.onFailure(work, onFailure);
  }

  /** Hands a task to the workers; what it throws stops the node. */
  public void runOnWorker(Runnable task) {
    workers.execute(reporting(task, onFailure));
  }

  static Runnable reporting(Runnable task, Consumer<Throwable> onFailure) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | Error failure) {
        onFailure.accept(failure);
      }
    };
  }
}
