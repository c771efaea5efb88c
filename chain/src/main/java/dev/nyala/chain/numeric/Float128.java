package dev.nyala.chain.numeric;

import static dev.nyala.chain.numeric.FloatFormat.BINARY128;
import static dev.nyala.chain.numeric.FloatFormat.BINARY32;
import static dev.nyala.chain.numeric.FloatFormat.BINARY64;

/**
 * An IEEE 754 binary128 number, a contract's {@code long double}. Where the standard leaves a
 * choice (which NaN comes out, what an impossible conversion gives) it is x86 SSE's, as in nodeos.
 */
public record Float128(Int128 bits) {
  private static final Float128 INVALID = of(0xFFFF_8000_0000_0000L, 0);
  private static final int PRECISION = 113;

  /** Room below the significands of a sum that still leaves one bit above for the carry. */
  private static final int GUARD_BITS = Int128.SIZE - PRECISION - 1;

  /** A remainder can grow by this many bits, so each step of a division yields as many. */
  private static final int QUOTIENT_STEP_BITS = Int128.SIZE - PRECISION;

  private static final int QUOTIENT_STEPS = 8;

  public static Float128 of(long high, long low) {
    return new Float128(new Int128(high, low));
  }

  public static Float128 fromFloat(float value) {
    return new Float128(BINARY32.convert(FloatFormat.bitsOf(value), BINARY128));
  }

  public static Float128 fromDouble(double value) {
    return new Float128(BINARY64.convert(FloatFormat.bitsOf(value), BINARY128));
  }

  public static Float128 fromInteger(Int128 value) {
    return new Float128(BINARY128.fromSigned(value));
  }

  public boolean isNaN() {
    return BINARY128.isNaN(bits);
  }

  public Float128 negate() {
    return of(bits.high() ^ Long.MIN_VALUE, bits.low());
  }

  public Float128 plus(Float128 other) {
    if (isNaN() || other.isNaN()) {
      return firstNaN(other);
    }
    return compareMagnitude(other) >= 0 ? plusSmaller(other) : other.plusSmaller(this);
  }

  public Float128 minus(Float128 other) {
    return plus(other.isNaN() ? other : other.negate());
  }

  private Float128 plusSmaller(Float128 other) {
    boolean sameSign = isNegative() == other.isNegative();
    if (!isFinite()) {
      return sameSign || other.isFinite() ? this : INVALID;
    }
    int gap = scale() - other.scale();
    Int128 larger = significand().shiftLeft(GUARD_BITS);
    Int128 unaligned = other.significand().shiftLeft(GUARD_BITS);
    Int128 smaller = sticky(unaligned.shiftRightUnsigned(gap), unaligned.lowestBits(gap));
    Int128 sum = sameSign ? larger.plus(smaller) : larger.minus(smaller);
    return round(isNegative() && (sameSign || !sum.isZero()), sum, scale() - GUARD_BITS);
  }

  public Float128 times(Float128 other) {
    if (isNaN() || other.isNaN()) {
      return firstNaN(other);
    }
    boolean negative = isNegative() != other.isNegative();
    if (!isFinite() || !other.isFinite()) {
      return isZero() || other.isZero() ? INVALID : new Float128(BINARY128.infinity(negative));
    }
    int leftGap = gapTo(Int128.SIZE);
    int rightGap = other.gapTo(Int128.SIZE);
    Int128 left = significand().shiftLeft(leftGap);
    Int128 right = other.significand().shiftLeft(rightGap);
    int scale = (scale() - leftGap) + (other.scale() - rightGap) + Int128.SIZE;
    return round(negative, sticky(left.timesHighUnsigned(right), left.times(right)), scale);
  }

  public Float128 dividedBy(Float128 other) {
    if (isNaN() || other.isNaN()) {
      return firstNaN(other);
    }
    boolean negative = isNegative() != other.isNegative();
    boolean overflows = !isFinite() || other.isZero();
    boolean vanishes = isZero() || !other.isFinite();
    if (overflows) {
      return vanishes ? INVALID : new Float128(BINARY128.infinity(negative));
    }
    return vanishes ? new Float128(BINARY128.zero(negative)) : quotient(negative, other);
  }

  private Float128 quotient(boolean negative, Float128 other) {
    int dividendGap = gapTo(PRECISION);
    int divisorGap = other.gapTo(PRECISION);
    Int128 divisor = other.significand().shiftLeft(divisorGap);
    Int128 rest = significand().shiftLeft(dividendGap);
    Int128 quotient = Int128.ZERO;
    for (int step = 0; step < QUOTIENT_STEPS; step++) {
      rest = rest.shiftLeft(QUOTIENT_STEP_BITS);
      Int128 digit = rest.divideUnsigned(divisor);
      rest = rest.minus(digit.times(divisor));
      quotient = quotient.shiftLeft(QUOTIENT_STEP_BITS).plus(digit);
    }
    int scale = (scale() - dividendGap) - (other.scale() - divisorGap);
    return round(negative, sticky(quotient, rest), scale - QUOTIENT_STEPS * QUOTIENT_STEP_BITS);
  }

  /** Gives -1, 0 or 1, with the two zeros equal, or {@code unordered} if either is a NaN. */
  public int compare(Float128 other, int unordered) {
    if (isNaN() || other.isNaN()) {
      return unordered;
    }
    if (isZero() && other.isZero()) {
      return 0;
    }
    int order = isNegative() == other.isNegative() ? Integer.signum(compareMagnitude(other)) : 1;
    return isNegative() ? -order : order;
  }

  public float toFloat() {
    return Float.intBitsToFloat((int) BINARY128.convert(bits, BINARY32).low());
  }

  public double toDouble() {
    return Double.longBitsToDouble(BINARY128.convert(bits, BINARY64).low());
  }

  /** The nearest integer; the lowest one if it needs more than {@code width} bits, at most 64. */
  public long roundToSigned(int width) {
    long invalid = -1L << (width - 1);
    if (BINARY128.exceeds(bits, width)) {
      return invalid;
    }
    Int128 magnitude = FloatFormat.nearestInteger(significand(), scale());
    return magnitude.bitLength() >= width ? invalid : magnitude.negateIf(isNegative()).low();
  }

  /** The nearest integer; all ones if it is negative or needs more than {@code width} bits. */
  public long roundToUnsigned(int width) {
    long invalid = -1L >>> (Long.SIZE - width);
    if (BINARY128.exceeds(bits, width)) {
      return invalid;
    }
    Int128 magnitude = FloatFormat.nearestInteger(significand(), scale());
    return magnitude.bitLength() > (isNegative() ? 0 : width) ? invalid : magnitude.low();
  }

  private Float128 firstNaN(Float128 other) {
    return new Float128(BINARY128.quiet(isNaN() ? bits : other.bits));
  }

  /** Notes in the lowest bit that something was dropped, which is all that rounding needs. */
  private static Int128 sticky(Int128 kept, Int128 dropped) {
    return dropped.isZero() ? kept : kept.or(Int128.ONE);
  }

  private static Float128 round(boolean negative, Int128 significand, int scale) {
    return new Float128(BINARY128.round(negative, significand, scale));
  }

  private int gapTo(int width) {
    return width - significand().bitLength();
  }

  private int compareMagnitude(Float128 other) {
    return bits.shiftLeft(1).compareUnsigned(other.bits.shiftLeft(1));
  }

  private boolean isZero() {
    return bits.shiftLeft(1).isZero();
  }

  private boolean isNegative() {
    return bits.isNegative();
  }

  private boolean isFinite() {
    return BINARY128.isFinite(bits);
  }

  private Int128 significand() {
    return BINARY128.significand(bits);
  }

  private int scale() {
    return BINARY128.scale(bits);
  }
}
