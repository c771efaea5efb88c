package dev.nyala.chain.execution;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.util.function.Supplier;

/**
 * Times one transaction, and stops it. There is no timer thread: running code calls {@link #check}.
 *
 * <p>Bills and CPU limits go by the thread's CPU time, less what {@link WarmUp} excuses. Only the
 * block's deadline goes by the wall.
 */
final class Stopwatch {
  /**
   * A busy machine, or cold code, may keep a transaction from reaching its limit within one block.
   * It must not take every block's time, unbilled, until it expires.
   */
  static final long LOST_MICROS_MAX = 2_000_000;

  private final ExecutionClock clock;
  private final WarmUp warmUp;
  private final Interruption interruption;
  private final boolean measuring;
  private final long startedAt;
  private final long blockDueAt;
  private final boolean isLastTry;
  private long cpuOrigin;
  private long cpuLimit = CpuBudget.UNLIMITED;
  private ErrorCode overrun = ErrorCode.TX_CPU_USAGE_EXCEEDED;
  private String limitName = "";
  private long nextReadingAt;

  /** Of the code that has run, the allowance with the most left. */
  private WarmUpAllowance coldest;

  private long workNanos;
  private boolean isStopped;
  private long finalMicros;

  Stopwatch(ExecutionClock clock, WarmUp warmUp, Interruption interruption, CpuBudget budget) {
    this.clock = clock;
    this.warmUp = warmUp;
    this.coldest = warmUp.commonPath();
    this.interruption = interruption;
    this.startedAt = clock.elapsedMicros();
    if (budget instanceof CpuBudget.Measured measured) {
      measuring = true;
      blockDueAt = startedAt + measured.timeLeft();
      isLastTry = measured.timeLost() + measured.timeLeft() >= LOST_MICROS_MAX;
      cpuOrigin = clock.cpuMicros() - measured.alreadySpent();
      nextReadingAt = blockDueAt;
      warmUp.refill(startedAt);
    } else {
      measuring = false;
      blockDueAt = Long.MAX_VALUE;
      isLastTry = false;
    }
  }

  /** Stops the transaction with this error once it has used that much CPU time, unless sooner. */
  void limitTo(long micros, ErrorCode error, String name) {
    if (micros > cpuLimit) {
      return;
    }
    cpuLimit = micros;
    overrun = error;
    limitName = name;
    nextReadingAt = startedAt;
  }

  void check() {
    if (interruption.isRequested()) {
      throw new BlockInterruptedException();
    }
    if (measuring) {
      long now = clock.elapsedMicros();
      if (now >= nextReadingAt) {
        checkLimits(now);
      }
    }
  }

  private void checkLimits(long now) {
    long used = usedMicros();
    if (used >= cpuLimit) {
      throw ranTooLong(used);
    }
    if (now >= blockDueAt) {
      throw isLastTry
          ? ErrorCode.TX_CPU_USAGE_EXCEEDED.because(
              "no block had the time for it, in " + LOST_MICROS_MAX + " us of trying")
          : ErrorCode.DEADLINE.because("the block was due after " + used + " us of execution");
    }
    // Reading CPU time is a system call, and CPU time cannot outrun the wall: no need before then.
    nextReadingAt = Math.min(blockDueAt, now + cpuLimit - used);
  }

  private ChainException ranTooLong(long used) {
    return overrun.because(
        "execution was stopped after " + used + " us, as " + limitName + " is " + cpuLimit + " us");
  }

  /** Counts work by what it takes in warm code. */
  void countWork(long nanos) {
    workNanos += nanos;
  }

  /** Notes that code runs which may be cold. */
  void mayBeCold(WarmUpAllowance code) {
    if (measuring && code.left() > coldest.left()) {
      coldest = code;
    }
  }

  private long usedMicros() {
    long measured = clock.cpuMicros() - cpuOrigin;
    return measured - excusedOf(measured);
  }

  private long excusedOf(long measured) {
    return Math.clamp(measured - workNanos / 1_000, 0, warmUp.available(coldest));
  }

  /** Gives the billable time, or the time that has passed if the bill is given. */
  long stop() {
    if (!isStopped) {
      isStopped = true;
      finalMicros = measuring ? settle() : elapsedMicros();
    }
    return finalMicros;
  }

  private long settle() {
    long measured = clock.cpuMicros() - cpuOrigin;
    long excused = excusedOf(measured);
    warmUp.spend(coldest, excused);
    return measured - excused;
  }

  long elapsedMicros() {
    return clock.elapsedMicros() - startedAt;
  }

  <T> T unbilled(Supplier<T> work) {
    if (!measuring) {
      return work.get();
    }
    long before = clock.cpuMicros();
    long origin = cpuOrigin; // Such work may nest, and is left out only once.
    try {
      return work.get();
    } finally {
      cpuOrigin = origin + clock.cpuMicros() - before;
    }
  }
}
