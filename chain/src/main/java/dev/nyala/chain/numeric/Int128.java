package dev.nyala.chain.numeric;

import java.math.BigInteger;
import java.nio.ByteBuffer;

/**
 * 128 bits with wrapping two's-complement arithmetic. As with {@code long}, the operation decides
 * whether they are signed. Shift distances are not negative, and may exceed the width.
 */
public record Int128(long high, long low) {
  public static final int SIZE = 128;
  public static final Int128 ZERO = new Int128(0, 0);
  public static final Int128 ONE = new Int128(0, 1);
  public static final Int128 ALL_ONES = new Int128(-1, -1);
  public static final Int128 MIN_VALUE = new Int128(Long.MIN_VALUE, 0);
  public static final Int128 MAX_VALUE = new Int128(Long.MAX_VALUE, -1);

  public static Int128 of(long value) {
    return new Int128(value >> 63, value);
  }

  public static Int128 ofUnsigned(long value) {
    return new Int128(0, value);
  }

  public boolean isZero() {
    return (high | low) == 0;
  }

  public boolean isNegative() {
    return high < 0;
  }

  /** The position of the highest set bit, counted from one; zero if no bit is set. */
  public int bitLength() {
    return high != 0
        ? SIZE - Long.numberOfLeadingZeros(high)
        : Long.SIZE - Long.numberOfLeadingZeros(low);
  }

  public int compareUnsigned(Int128 other) {
    return high != other.high
        ? Long.compareUnsigned(high, other.high)
        : Long.compareUnsigned(low, other.low);
  }

  public Int128 or(Int128 other) {
    return new Int128(high | other.high, low | other.low);
  }

  /** Keeps the lowest {@code count} bits and clears the rest. */
  public Int128 lowestBits(int count) {
    Int128 cleared = ALL_ONES.shiftLeft(count);
    return new Int128(high & ~cleared.high, low & ~cleared.low);
  }

  public Int128 plus(Int128 other) {
    long sum = low + other.low;
    return new Int128(high + other.high + (Long.compareUnsigned(sum, low) < 0 ? 1 : 0), sum);
  }

  public Int128 minus(Int128 other) {
    long borrow = Long.compareUnsigned(low, other.low) < 0 ? 1 : 0;
    return new Int128(high - other.high - borrow, low - other.low);
  }

  public Int128 negateIf(boolean condition) {
    return condition ? ZERO.minus(this) : this;
  }

  /** The distance from zero, unsigned, so that it is right for {@link #MIN_VALUE} too. */
  public Int128 magnitude() {
    return negateIf(isNegative());
  }

  public Int128 times(Int128 other) {
    long carry = Math.unsignedMultiplyHigh(low, other.low);
    return new Int128(carry + high * other.low + low * other.high, low * other.low);
  }

  /** The upper half of the unsigned 256-bit product, whose lower half is {@link #times}. */
  public Int128 timesHighUnsigned(Int128 other) {
    Int128 first = product(high, other.low).plus(ofUnsigned(product(low, other.low).high));
    Int128 second = product(low, other.high).plus(ofUnsigned(first.low));
    return product(high, other.high).plus(ofUnsigned(first.high)).plus(ofUnsigned(second.high));
  }

  private static Int128 product(long left, long right) {
    return new Int128(Math.unsignedMultiplyHigh(left, right), left * right);
  }

  /** Rounds towards zero. {@link #MIN_VALUE} divided by -1 wraps to itself. */
  public Int128 divide(Int128 divisor) {
    return magnitude()
        .divideUnsigned(divisor.magnitude())
        .negateIf(isNegative() != divisor.isNegative());
  }

  public Int128 remainder(Int128 divisor) {
    return minus(divide(divisor).times(divisor));
  }

  public Int128 divideUnsigned(Int128 divisor) {
    return LongDivision.quotient(this, divisor);
  }

  public Int128 remainderUnsigned(Int128 divisor) {
    return minus(divideUnsigned(divisor).times(divisor));
  }

  public Int128 shiftLeft(int distance) {
    if (distance >= Long.SIZE) {
      return new Int128(distance < SIZE ? low << (distance - Long.SIZE) : 0, 0);
    }
    // Two steps, because Java would take a distance of 64 as 0.
    return new Int128((high << distance) | (low >>> 1 >>> (63 - distance)), low << distance);
  }

  public Int128 shiftRightUnsigned(int distance) {
    if (distance >= Long.SIZE) {
      return new Int128(0, distance < SIZE ? high >>> (distance - Long.SIZE) : 0);
    }
    return new Int128(high >>> distance, (low >>> distance) | (high << 1 << (63 - distance)));
  }

  public Int128 shiftRight(int distance) {
    Int128 shifted = shiftRightUnsigned(distance);
    return isNegative() ? shifted.or(ALL_ONES.shiftLeft(Math.max(SIZE - distance, 0))) : shifted;
  }

  public BigInteger toBigInteger() {
    return new BigInteger(bigEndian());
  }

  public BigInteger toUnsignedBigInteger() {
    return new BigInteger(1, bigEndian());
  }

  private byte[] bigEndian() {
    return ByteBuffer.allocate(SIZE / Byte.SIZE).putLong(high).putLong(low).array();
  }
}
