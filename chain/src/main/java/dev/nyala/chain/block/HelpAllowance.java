package dev.nyala.chain.block;

import java.util.concurrent.TimeUnit;

/**
 * The time that the chain's thread may lose in one block by running transactions ahead. Each of
 * thousands of cheap transactions can be made to run long on an old state.
 */
final class HelpAllowance {
  static final long NANOS = 100_000_000;

  private long left = NANOS;

  boolean isLeft() {
    return left > 0;
  }

  /** An attempt's time counts as lost until the attempt is kept. */
  void spend(long nanos) {
    left -= nanos;
  }

  /** Follows the commit of an attempt that was charged. Time beyond its bill stays lost. */
  void refund(long nanos, long billMicros) {
    left += Math.min(nanos, TimeUnit.MICROSECONDS.toNanos(billMicros));
  }
}
