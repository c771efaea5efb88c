package dev.nyala.chain.execution.metering;

import java.util.concurrent.atomic.AtomicLong;

/** The time that some code may still lose to being cold before its users pay. For any thread. */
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
