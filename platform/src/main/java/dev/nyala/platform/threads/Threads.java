package dev.nyala.platform.threads;

import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Makes the node's threads. */
public final class Threads {
  private static final long STACK_BYTES = StackSize.by(Path.of("/proc"));

  private Threads() {}

  /** Daemon threads named {@code name-0}, {@code name-1} and so on, on which contracts may run. */
  public static ThreadFactory named(String name) {
    return Thread.ofPlatform().name(name + "-", 0).daemon().stackSize(STACK_BYTES).factory();
  }

  /**
   * A pool that drops the tasks which come after it is closed. Whoever hands it one bounds its own
   * backlog. Its threads start now, so that handing it a task cannot fail for want of one.
   */
  public static ExecutorService pool(String name, int threads) {
    return pool(name, threads, new LinkedBlockingQueue<>());
  }

  /**
   * As {@link #pool}, for tasks of microseconds. A thread looks out for the next one for a moment
   * before it sleeps, because waking it would cost its caller more than the task saves.
   */
  public static ExecutorService eagerPool(String name, int threads) {
    return pool(name, threads, new LingeringQueue());
  }

  private static ExecutorService pool(String name, int threads, BlockingQueue<Runnable> queue) {
    var pool =
        new ThreadPoolExecutor(
            threads,
            Math.max(threads, 1),
            0,
            TimeUnit.SECONDS,
            queue,
            named(name),
            new ThreadPoolExecutor.DiscardPolicy());
    pool.prestartAllCoreThreads();
    return pool;
  }

  private static final class LingeringQueue extends LinkedBlockingQueue<Runnable> {
    private static final long serialVersionUID = 1L;
    private static final long LINGER_NANOS = 30_000;

    @Override
    public Runnable take() throws InterruptedException {
      for (long began = System.nanoTime(); System.nanoTime() - began < LINGER_NANOS; ) {
        Runnable task = poll();
        if (task != null) {
          return task;
        }
        Thread.onSpinWait();
      }
      return super.take();
    }
  }
}
