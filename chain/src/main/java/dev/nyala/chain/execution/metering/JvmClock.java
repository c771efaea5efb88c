package dev.nyala.chain.execution.metering;

import dev.nyala.platform.threads.ThreadTime;

/** Reads the JVM's own counters. */
final class JvmClock implements ExecutionClock {
  @Override
  public long elapsedMicros() {
    return System.nanoTime() / 1_000;
  }

  @Override
  public long cpuMicros() {
    return ThreadTime.nanos() / 1_000;
  }
}
