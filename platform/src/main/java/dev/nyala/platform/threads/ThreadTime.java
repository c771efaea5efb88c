package dev.nyala.platform.threads;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** The clock for limits on work, which stands still while the collector pauses the thread. */
public final class ThreadTime {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
  private static final boolean IS_SUPPORTED = THREADS.isCurrentThreadCpuTimeSupported();

  private ThreadTime() {}

  /** How long the calling thread has run. Only differences between readings have a meaning. */
  public static long nanos() {
    long nanos = IS_SUPPORTED ? THREADS.getCurrentThreadCpuTime() : -1;
    return nanos < 0 ? System.nanoTime() : nanos; // A virtual thread has no CPU time.
  }
}
