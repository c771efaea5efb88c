package dev.nyala.platform.threads;

import java.nio.file.Path;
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
    var pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            named(name),
            new ThreadPoolExecutor.DiscardPolicy());
    pool.prestartAllCoreThreads();
    return pool;
  }
}
