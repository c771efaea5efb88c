package dev.nyala.chain.execution;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.util.function.Supplier;

/**
 * Times one transaction, and stops it. There is no timer thread: running code calls {@link #check}.
 *
 * <p>Bills and CPU limits go by the thread's CPU time. Only the block's deadline goes by the wall.
 */
final class Stopwatch {
  private final ExecutionClock clock;
  private final Interruption interruption;
  private final boolean measuring;
  private final long startedAt;
  private final long blockDueAt;
  private long cpuOrigin;
  private long cpuLimit = Budget.UNLIMITED;
  private ErrorCode overrun = ErrorCode.TX_CPU_USAGE_EXCEEDED;
  private String limitName = "";
  private long nextReadingAt;
  private boolean didUnbilledWork;

  Stopwatch(ExecutionClock clock, Interruption interruption, Budget budget) {
    this.clock = clock;
    this.interruption = interruption;
    this.startedAt = clock.elapsedMicros();
    if (budget instanceof Budget.Measured measured) {
      measuring = true;
      blockDueAt = startedAt + measured.timeLeft();
      cpuOrigin = clock.cpuMicros() - measured.alreadySpent();
      nextReadingAt = blockDueAt;
    } else {
      measuring = false;
      blockDueAt = Long.MAX_VALUE;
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
      throw ErrorCode.DEADLINE.because("the block was due after " + used + " us of execution");
    }
    // Reading CPU time is a system call, and CPU time cannot outrun the wall: no need before then.
    nextReadingAt = Math.min(blockDueAt, now + cpuLimit - used);
  }

  private ChainException ranTooLong(long used) {
    return overrun.because(
        "execution was stopped after " + used + " us, as " + limitName + " is " + cpuLimit + " us");
  }

  /** The billable time so far, or the time that has passed if the bill is given. */
  long usedMicros() {
    return measuring ? clock.cpuMicros() - cpuOrigin : elapsedMicros();
  }

  long elapsedMicros() {
    return clock.elapsedMicros() - startedAt;
  }

  <T> T unbilled(Supplier<T> work) {
    if (!measuring) {
      return work.get();
    }
    didUnbilledWork = true;
    long before = clock.cpuMicros();
    try {
      return work.get();
    } finally {
      cpuOrigin += clock.cpuMicros() - before;
    }
  }

  boolean didUnbilledWork() {
    return didUnbilledWork;
  }
}
