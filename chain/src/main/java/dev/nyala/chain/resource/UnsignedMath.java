package dev.nyala.chain.resource;

import dev.nyala.chain.numeric.Int128;
import dev.nyala.protocol.ErrorCode;

/** Unsigned 64-bit arithmetic with 128-bit intermediate results. */
final class UnsignedMath {
  /** The greatest value, which also stands for a quotient that does not fit. */
  static final long MAX = -1;

  private UnsignedMath() {}

  static boolean isAbove(long a, long b) {
    return Long.compareUnsigned(a, b) > 0;
  }

  /** {@code a * b / divisor} rounded down, or {@link #MAX} if it is greater. */
  static long scale(long a, long b, long divisor) {
    long high = Math.unsignedMultiplyHigh(a, b);
    if (high == 0) {
      return Long.divideUnsigned(a * b, divisor);
    }
    Int128 quotient = new Int128(high, a * b).divideUnsigned(Int128.ofUnsigned(divisor));
    return quotient.high() == 0 ? quotient.low() : MAX;
  }

  /** As {@link #scale}, rounded up. */
  static long scaleUp(long a, long b, long divisor) {
    long quotient = scale(a, b, divisor);
    // The remainder is below 2^64, so the low halves alone tell whether there is one.
    return quotient == MAX || quotient * divisor == a * b ? quotient : quotient + 1;
  }

  /** {@code value * numerator / denominator}, where the product itself has to fit. */
  static long timesRatio(long value, long numerator, long denominator) {
    requireConsistent(Math.unsignedMultiplyHigh(value, numerator) == 0);
    return Long.divideUnsigned(value * numerator, denominator);
  }

  static long add(long a, long b) {
    requireConsistent(!isAbove(a, a + b));
    return a + b;
  }

  static long subtract(long a, long b) {
    requireConsistent(!isAbove(b, a));
    return a - b;
  }

  static long toSigned(long value) {
    requireConsistent(value >= 0);
    return value;
  }

  static void requireConsistent(boolean fits) {
    if (!fits) {
      throw ErrorCode.RATE_LIMITING_STATE_INCONSISTENT.because(
          "a resource weight or usage is too large to account for");
    }
  }
}
