package dev.nyala.chain.numeric;

/** Unsigned 128-bit division: Knuth's algorithm D, unrolled for so few digits. */
final class LongDivision {
  private static final long DIGIT_MASK = 0xFFFF_FFFFL;

  private LongDivision() {}

  /** Throws {@link ArithmeticException} if the divisor is zero. */
  static Int128 quotient(Int128 dividend, Int128 divisor) {
    if (divisor.high() != 0) {
      return Int128.ofUnsigned(byWideDivisor(dividend, divisor));
    }
    long word = divisor.low();
    if (dividend.high() == 0) {
      return Int128.ofUnsigned(Long.divideUnsigned(dividend.low(), word));
    }
    long high = Long.divideUnsigned(dividend.high(), word);
    Int128 rest = new Int128(dividend.high() - high * word, dividend.low());
    return new Int128(high, byWord(rest, word));
  }

  /** Estimates from the divisor's leading 64 bits, which errs by at most one. */
  private static long byWideDivisor(Int128 dividend, Int128 divisor) {
    int gap = Long.numberOfLeadingZeros(divisor.high());
    long estimate =
        byWord(dividend.shiftRightUnsigned(1), divisor.shiftLeft(gap).high()) >>> (63 - gap);
    long atMost = estimate == 0 ? 0 : estimate - 1;
    Int128 rest = dividend.minus(divisor.times(Int128.ofUnsigned(atMost)));
    return rest.compareUnsigned(divisor) >= 0 ? atMost + 1 : atMost;
  }

  /** The dividend's high word is below the divisor, so the quotient has two 32-bit digits. */
  private static long byWord(Int128 dividend, long divisor) {
    int gap = Long.numberOfLeadingZeros(divisor);
    long scaledDivisor = divisor << gap;
    Int128 scaled = dividend.shiftLeft(gap);
    long first = digit(scaled.high(), scaled.low() >>> 32, scaledDivisor);
    long rest = ((scaled.high() << 32) | (scaled.low() >>> 32)) - first * scaledDivisor;
    return (first << 32) | digit(rest, scaled.low() & DIGIT_MASK, scaledDivisor);
  }

  /** Divides {@code rest * 2^32 + next} by a divisor whose top bit is set. */
  private static long digit(long rest, long next, long divisor) {
    long leading = divisor >>> 32;
    long digit = Long.divideUnsigned(rest, leading);
    long slack = rest - digit * leading;
    while (slack <= DIGIT_MASK
        && (digit > DIGIT_MASK
            || Long.compareUnsigned(digit * (divisor & DIGIT_MASK), (slack << 32) | next) > 0)) {
      digit--;
      slack += leading;
    }
    return digit;
  }
}
