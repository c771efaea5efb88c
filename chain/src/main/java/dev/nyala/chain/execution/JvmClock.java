package dev.nyala.chain.execution;

import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** Reads the JVM's own counters. */
final class JvmClock implements ExecutionClock {
  /** Loaded on first use: a node that only validates never measures CPU time. */
  private static final class Beans {
    static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    static final ClassLoadingMXBean CLASSES = ManagementFactory.getClassLoadingMXBean();
    static final boolean HAS_CPU_TIME = THREADS.isCurrentThreadCpuTimeSupported();
  }

  @Override
  public long elapsedMicros() {
    return System.nanoTime() / 1_000;
  }

  @Override
  public long cpuMicros() {
    long nanos = Beans.HAS_CPU_TIME ? Beans.THREADS.getCurrentThreadCpuTime() : -1;
    return nanos < 0 ? elapsedMicros() : nanos / 1_000; // A virtual thread has no CPU time.
  }

  @Override
  public long warmUpCount() {
    return Beans.CLASSES.getTotalLoadedClassCount();
  }
}
