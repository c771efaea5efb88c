package dev.nyala.chain.execution.metering;

import dev.nyala.chain.execution.BlockInterruptedException;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.function.Supplier;

/**
 * Times one transaction, and stops it. There is no timer thread: running code calls {@link #check}.
 *
 * <p>Bills and CPU limits go by the thread's CPU time, less what {@link WarmUp} excuses. Only the
 * block's deadline goes by the wall.
 */
public final class TransactionTimer {
  /**
   * A transaction that meets the block's deadline is tried again in the next block, unbilled. Once
   * it has lost this much time so, it fails instead.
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
  private long workNanosMax = Long.MAX_VALUE;
  private long givesUpAt = Long.MAX_VALUE;
  private boolean isStopped;
  private long finalMicros;

  public TransactionTimer(
      ExecutionClock clock, WarmUp warmUp, Interruption interruption, CpuBudget budget) {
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

  /** Adds a limit on CPU time. The lowest limit counts and, of equal ones, the last. */
  void limitTo(long micros, ErrorCode error, String name) {
    if (micros > cpuLimit) {
      return;
    }
    cpuLimit = micros;
    overrun = error;
    limitName = name;
    nextReadingAt = startedAt;
  }

  /** Interrupts the transaction once its counted work, or the time that passes, is over this. */
  public void limitWork(long countedNanos, long elapsedMicros) {
    workNanosMax = countedNanos;
    givesUpAt = startedAt + elapsedMicros;
  }

  /** Throws if the transaction's time is up or its block was interrupted. Cheap. */
  public void check() {
    if (interruption.isRequested() || workNanos > workNanosMax) {
      throw new BlockInterruptedException();
    }
    if (measuring) {
      long now = clock.elapsedMicros();
      if (now >= nextReadingAt) {
        checkLimits(now);
      }
    } else if (givesUpAt != Long.MAX_VALUE && clock.elapsedMicros() > givesUpAt) {
      throw new BlockInterruptedException();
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
              "it did not finish within a block in " + LOST_MICROS_MAX + " us of trying")
          : ErrorCode.DEADLINE.because("the block was due after " + used + " us of execution");
    }
    // Reading CPU time is a system call. Skip it until enough wall time has passed to hit a limit.
    nextReadingAt = Math.min(blockDueAt, now + cpuLimit - used);
  }

  private ChainException ranTooLong(long used) {
    return overrun.because(
        "execution was stopped after " + used + " us, as " + limitName + " is " + cpuLimit + " us");
  }

  /** Counts work by what it takes in warm code. */
  public void countWork(long nanos) {
    workNanos += nanos;
  }

  public long workNanos() {
    return workNanos;
  }

  /** Notes that a contract's code runs, whose time may be excused while it is cold. */
  public void noteCode(WarmUpAllowance code) {
    if (measuring && code.left() > coldest.left()) {
      coldest = code;
    }
  }

  /** The same for an action that the node itself implements. */
  public void noteNativeAction(Name action) {
    if (measuring) {
      noteCode(warmUp.nativeAction(action));
    }
  }

  /** What would be billed so far, if the bill is measured. */
  public long usedMicros() {
    long measured = clock.cpuMicros() - cpuOrigin;
    return measured - excusedOf(measured);
  }

  private long excusedOf(long measured) {
    return Math.clamp(measured - workNanos / 1_000, 0, warmUp.available(coldest));
  }

  /** Returns the CPU time to bill or, if the bill is not measured, the time that has passed. */
  public long stop() {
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

  public long elapsedMicros() {
    return clock.elapsedMicros() - startedAt;
  }

  /** Does one-off work, such as compiling, whose time the transaction is not billed or held to. */
  public <T> T unbilled(Supplier<T> work) {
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
