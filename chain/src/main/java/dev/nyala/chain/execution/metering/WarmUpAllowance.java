package dev.nyala.chain.execution.metering;

import java.util.concurrent.atomic.AtomicLong;

/** How much of some code's slowness may still be left out of bills as warm-up. Thread-safe. */
public final class WarmUpAllowance {
  /** More than the largest real contracts lose on a busy machine. */
  static final long MICROS_MAX = 10_000_000;

  private final AtomicLong micros = new AtomicLong();

  public void grant(long more) {
    micros.updateAndGet(left -> Math.min(left + more, MICROS_MAX));
  }

  void spend(long spent) {
    micros.updateAndGet(left -> Math.max(0, left - spent));
  }

  long left() {
    return micros.get();
  }
}
