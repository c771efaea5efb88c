package dev.nyala.chain.control;

import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.block.Workers;
import dev.nyala.platform.threads.ThreadLoop;
import dev.nyala.platform.threads.Threads;
import java.time.InstantSource;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;

/** The real threads behind a {@link ChainRuntime} and its database's checkpoints. */
public final class ChainThreads implements AutoCloseable {
  private final ThreadLoop loop;
  private final ThreadLoop sideLoop;
  private final ExecutorService workers;
  private final ExecutorService executors;
  private final ExecutorService checkpoints = Threads.pool("checkpoint", 1);
  private final ChainRuntime runtime;

  /** {@code executionThreads} counts the main thread, so 1 makes execution serial. */
  public ChainThreads(
      InstantSource clock, int workerCount, int executionThreads, Consumer<Throwable> onFailure) {
    loop = new ThreadLoop("main", clock, onFailure);
    sideLoop = new ThreadLoop("vote", clock, onFailure);
    workers = Threads.pool("chain", workerCount);
    executors = Threads.eagerPool("execute", executionThreads - 1);
    Executor ahead = task -> executors.execute(ChainRuntime.reporting(task, onFailure));
    var execution = new ParallelExecution(Workers.on(ahead, executionThreads - 1));
    runtime = new ChainRuntime(loop, sideLoop, workers, workerCount, execution, onFailure);
  }

  public ChainRuntime runtime() {
    return runtime;
  }

  public Executor checkpointWriter() {
    return checkpoints;
  }

  /** Ends all work but checkpoints, so that the storage can be closed. */
  public void quiesce() {
    workers.close();
    sideLoop.close();
    loop.close();
    executors.close();
  }

  @Override
  public void close() {
    quiesce();
    checkpoints.close();
  }
}
