package dev.nyala.chain.inspect;

import dev.nyala.chain.execution.metering.ExecutionClock;

/**
 * A clock on which instrumented code takes a fraction of its CPU time. A transaction that fits the
 * chain's limits then has room for its probes, and one that never ends is still stopped.
 */
final class ProfilingClock implements ExecutionClock {
  /** How much longer instrumented code may run. */
  private static final int SLOWDOWN = 10;

  private static final class Readings {
    long excused;
    long slowSince;
    boolean isSlow;
  }

  private final ExecutionClock real;
  private final ThreadLocal<Readings> readings = ThreadLocal.withInitial(Readings::new);

  ProfilingClock(ExecutionClock real) {
    this.real = real;
  }

  /** Does work while this thread's CPU time passes slowly. */
  void slowly(Runnable work) {
    Readings own = readings.get();
    own.slowSince = real.cpuMicros();
    own.isSlow = true;
    try {
      work.run();
    } finally {
      own.excused = excusedAt(real.cpuMicros(), own);
      own.isSlow = false;
    }
  }

  @Override
  public long elapsedMicros() {
    return real.elapsedMicros();
  }

  @Override
  public long cpuMicros() {
    long now = real.cpuMicros();
    return now - excusedAt(now, readings.get());
  }

  private static long excusedAt(long now, Readings own) {
    return own.excused + (own.isSlow ? (now - own.slowSince) * (SLOWDOWN - 1) / SLOWDOWN : 0);
  }
}
