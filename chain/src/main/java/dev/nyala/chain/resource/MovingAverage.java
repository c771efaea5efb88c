package dev.nyala.chain.resource;

import static dev.nyala.chain.state.ChainConstants.USAGE_PRECISION;

import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.protocol.ErrorCode;

/** Usage that fades over a window of periods: linearly while idle, exponentially while in use. */
final class MovingAverage {
  private MovingAverage() {}

  /** The average after {@code units} more are used in period {@code ordinal}. */
  static UsageAccumulator add(UsageAccumulator before, long units, long ordinal, long window) {
    UnsignedMath.requireConsistent(Math.unsignedMultiplyHigh(units, USAGE_PRECISION) == 0);
    long value = valueAt(before, ordinal, window);
    long consumed = ordinal == before.lastOrdinal() ? before.consumed() : perPeriod(value);
    return new UsageAccumulator(
        ordinal,
        UnsignedMath.add(value, UnsignedMath.scaleUp(units, USAGE_PRECISION, window)),
        UnsignedMath.add(consumed, units));
  }

  /** The fixed-point average as it has faded by period {@code ordinal}. */
  static long valueAt(UsageAccumulator usage, long ordinal, long window) {
    long idle = ordinal - usage.lastOrdinal();
    if (idle == 0) {
      return usage.valueEx();
    }
    if (idle < 0) {
      throw ErrorCode.RESOURCE_LIMIT.because(
          "usage in period " + ordinal + " follows usage in period " + usage.lastOrdinal());
    }
    return idle < window ? UnsignedMath.timesRatio(usage.valueEx(), window - idle, window) : 0;
  }

  /** A fixed-point average in whole units for one period. */
  static long perPeriod(long value) {
    return UnsignedMath.scaleUp(value, 1, USAGE_PRECISION);
  }
}
