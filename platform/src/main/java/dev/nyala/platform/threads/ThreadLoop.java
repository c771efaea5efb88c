package dev.nyala.platform.threads;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Timer;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** An event loop on a thread of its own. Tasks handed to it after it is closed are dropped. */
public final class ThreadLoop implements EventLoop, AutoCloseable {
  private final ScheduledThreadPoolExecutor executor;
  private final InstantSource clock;
  private final Consumer<Throwable> onFailure;

  /**
   * Starts a loop.
   *
   * @param onFailure hears what a task throws; a node stops on it
   */
  public ThreadLoop(String name, InstantSource clock, Consumer<Throwable> onFailure) {
    this.clock = clock;
    this.onFailure = onFailure;
    executor =
        new ScheduledThreadPoolExecutor(
            1, Threads.named(name), new ThreadPoolExecutor.DiscardPolicy());
    executor.setRemoveOnCancelPolicy(true);
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    executor.prestartCoreThread();
  }

  @Override
  public Instant instant() {
    return clock.instant();
  }

  @Override
  public void execute(Runnable task) {
    executor.execute(() -> runReportingFailure(task));
  }

  @Override
  public Timer schedule(Duration delay, Runnable task) {
    var scheduled =
        executor.schedule(
            () -> runReportingFailure(task),
            TimeUnit.NANOSECONDS.convert(delay),
            TimeUnit.NANOSECONDS);
    return () -> scheduled.cancel(false);
  }

  private void runReportingFailure(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error failure) {
      onFailure.accept(failure);
    }
  }

  /** Runs the tasks that are due, drops the timers that are not, and waits for the thread. */
  @Override
  public void close() {
    executor.close();
  }
}
