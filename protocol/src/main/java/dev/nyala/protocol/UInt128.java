package dev.nyala.protocol;

import java.math.BigInteger;
import java.nio.ByteBuffer;

/** An unsigned 128-bit integer. On the wire the low half comes first. */
public record UInt128(long high, long low) implements Comparable<UInt128> {
  public static final UInt128 ZERO = new UInt128(0, 0);
  public static final UInt128 MAX = new UInt128(-1, -1);

  /** Widens an unsigned 64-bit number. */
  public static UInt128 of(long unsigned) {
    return new UInt128(0, unsigned);
  }

  public BigInteger toBigInteger() {
    return new BigInteger(1, ByteBuffer.allocate(16).putLong(high).putLong(low).array());
  }

  @Override
  public int compareTo(UInt128 other) {
    return high != other.high
        ? Long.compareUnsigned(high, other.high)
        : Long.compareUnsigned(low, other.low);
  }

  /** The decimal digits. */
  @Override
  public String toString() {
    return high == 0 ? Long.toUnsignedString(low) : toBigInteger().toString();
  }
}
