package dev.nyala.chain.numeric;

/**
 * An IEEE 754 binary format: takes its bit patterns apart, and rounds numbers into it, to nearest
 * with ties to even. A finite pattern stands for {@code significand * 2^scale}.
 */
public enum FloatFormat {
  BINARY32(8, 23),
  BINARY64(11, 52),
  /** Holds the same numbers as x86's 80-bit format, but leaves the leading bit implicit. */
  EXTENDED(15, 63),
  BINARY128(15, 112);

  private final int fractionBits;
  private final int signPosition;
  private final int specialExponent;
  private final int minScale;

  FloatFormat(int exponentBits, int fractionBits) {
    this.fractionBits = fractionBits;
    this.signPosition = exponentBits + fractionBits;
    this.specialExponent = (1 << exponentBits) - 1;
    this.minScale = 1 - specialExponent / 2 - fractionBits;
  }

  public static Int128 bitsOf(float value) {
    return Int128.ofUnsigned(Integer.toUnsignedLong(Float.floatToRawIntBits(value)));
  }

  public static Int128 bitsOf(double value) {
    return Int128.ofUnsigned(Double.doubleToRawLongBits(value));
  }

  /** Rounds a pattern into another format. A NaN keeps its sign and leading payload, quieted. */
  public Int128 convert(Int128 bits, FloatFormat target) {
    if (isFinite(bits)) {
      return target.round(isNegative(bits), significand(bits), scale(bits));
    }
    Int128 infinity = target.infinity(isNegative(bits));
    if (!isNaN(bits)) {
      return infinity;
    }
    Int128 payload =
        bits.shiftLeft(Int128.SIZE - fractionBits)
            .shiftRightUnsigned(Int128.SIZE - target.fractionBits);
    return target.quiet(infinity.or(payload));
  }

  public Int128 fromSigned(Int128 integer) {
    return round(integer.isNegative(), integer.magnitude(), 0);
  }

  public Int128 fromUnsigned(Int128 integer) {
    return round(false, integer, 0);
  }

  /**
   * Rounds towards zero. As in compiler-rt, only magnitudes from 2^128 saturate, so those from
   * 2^127 wrap; a NaN counts as the infinity of its sign.
   */
  public Int128 truncateToSigned(Int128 bits) {
    if (exceeds(bits, Int128.SIZE)) {
      return isNegative(bits) ? Int128.MIN_VALUE : Int128.MAX_VALUE;
    }
    return integerPart(bits).negateIf(isNegative(bits));
  }

  /** Rounds towards zero and saturates; a NaN counts as the infinity of its sign. */
  public Int128 truncateToUnsigned(Int128 bits) {
    if (isNegative(bits)) {
      return Int128.ZERO;
    }
    return exceeds(bits, Int128.SIZE) ? Int128.ALL_ONES : integerPart(bits);
  }

  private Int128 integerPart(Int128 bits) {
    int scale = scale(bits);
    Int128 significand = significand(bits);
    return scale >= 0 ? significand.shiftLeft(scale) : significand.shiftRightUnsigned(-scale);
  }

  /** Whether the pattern is not finite, or its integer part takes more than {@code width} bits. */
  boolean exceeds(Int128 bits, int width) {
    return !isFinite(bits) || significand(bits).bitLength() + scale(bits) > width;
  }

  boolean isNegative(Int128 bits) {
    return !bits.shiftRightUnsigned(signPosition).isZero();
  }

  boolean isFinite(Int128 bits) {
    return exponentField(bits) != specialExponent;
  }

  boolean isNaN(Int128 bits) {
    return !isFinite(bits) && !bits.lowestBits(fractionBits).isZero();
  }

  Int128 significand(Int128 bits) {
    Int128 fraction = bits.lowestBits(fractionBits);
    return exponentField(bits) == 0 ? fraction : fraction.or(Int128.ONE.shiftLeft(fractionBits));
  }

  int scale(Int128 bits) {
    return minScale + Math.max(exponentField(bits) - 1, 0);
  }

  private int exponentField(Int128 bits) {
    return (int) bits.shiftRightUnsigned(fractionBits).low() & specialExponent;
  }

  Int128 zero(boolean negative) {
    return negative ? Int128.ONE.shiftLeft(signPosition) : Int128.ZERO;
  }

  Int128 infinity(boolean negative) {
    return zero(negative).or(Int128.of(specialExponent).shiftLeft(fractionBits));
  }

  Int128 quiet(Int128 nan) {
    return nan.or(Int128.ONE.shiftLeft(fractionBits - 1));
  }

  /** The pattern nearest to {@code significand * 2^scale}; the significand is unsigned. */
  Int128 round(boolean negative, Int128 significand, int scale) {
    if (significand.isZero()) {
      return zero(negative);
    }
    int keptScale = Math.max(scale + significand.bitLength() - 1 - fractionBits, minScale);
    if (keptScale - minScale + 1 >= specialExponent) {
      return infinity(negative);
    }
    // The leading bit, and a carry out of the rounding, add themselves to the exponent field.
    Int128 exponent = Int128.of(keptScale - minScale).shiftLeft(fractionBits);
    return exponent.plus(nearestInteger(significand, scale - keptScale)).or(zero(negative));
  }

  /** The integer nearest to {@code significand * 2^scale}, the even one in a tie. */
  static Int128 nearestInteger(Int128 significand, int scale) {
    if (scale >= 0) {
      return significand.shiftLeft(scale);
    }
    if (-scale > Int128.SIZE) {
      return Int128.ZERO;
    }
    Int128 kept = significand.shiftRightUnsigned(-scale);
    int againstHalf = significand.shiftLeft(Int128.SIZE + scale).compareUnsigned(Int128.MIN_VALUE);
    boolean up = againstHalf > 0 || (againstHalf == 0 && (kept.low() & 1) != 0);
    return up ? kept.plus(Int128.ONE) : kept;
  }
}
