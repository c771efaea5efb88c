package dev.nyala.chain;

import dev.nyala.chain.execution.metering.ExecutionClock;
import java.util.concurrent.atomic.AtomicLong;

/** A repeatable clock for tests and simulations: each reading takes one microsecond. */
public final class SteppingClock implements ExecutionClock {
  private final AtomicLong now = new AtomicLong();

  @Override
  public long elapsedMicros() {
    return now.incrementAndGet();
  }

  @Override
  public long cpuMicros() {
    return now.incrementAndGet();
  }
}
