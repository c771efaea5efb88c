package dev.nyala.protocol.crypto.bls;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * The curve's prime field on plain integers, for work that is too light to be worth loading blst.
 * An element is 48 bytes, little-endian.
 */
final class BaseField {
  static final int SIZE = 48;
  static final BigInteger PRIME =
      new BigInteger(
          "1a0111ea397fe69a4b1ba7b6434bacd764774b84f38512bf"
              + "6730d2a0f6b0f6241eabfffeb153ffffb9feffffffffaaab",
          16);

  private static final BigInteger THREE = BigInteger.valueOf(3);
  private static final BigInteger FOUR = BigInteger.valueOf(4);

  private BaseField() {}

  /** Returns the {@code index}th element in {@code data}, or null if it is not below the prime. */
  static @Nullable BigInteger element(byte[] data, int index) {
    BigInteger value = fromLittleEndian(data, index * SIZE, SIZE);
    return value.compareTo(PRIME) < 0 ? value : null;
  }

  static boolean areElements(byte[] data) {
    for (int i = 0; i < data.length / SIZE; i++) {
      if (element(data, i) == null) {
        return false;
      }
    }
    return true;
  }

  static BigInteger fromLittleEndian(byte[] data, int offset, int length) {
    var reversed = new byte[length];
    for (int i = 0; i < length; i++) {
      reversed[i] = data[offset + length - 1 - i];
    }
    return new BigInteger(1, reversed);
  }

  static byte[] toLittleEndian(BigInteger value, int length) {
    byte[] reversed = value.toByteArray();
    var data = new byte[length];
    for (int i = 0; i < Math.min(length, reversed.length); i++) {
      data[i] = reversed[reversed.length - 1 - i];
    }
    return data;
  }

  static boolean isZero(byte[] data) {
    for (byte b : data) {
      if (b != 0) {
        return false;
      }
    }
    return true;
  }

  /** Whether x and y satisfy y² = x³ + 4, or are both zero, which stands for infinity. */
  static boolean isG1Point(byte[] point) {
    BigInteger x = element(point, 0);
    BigInteger y = element(point, 1);
    if (x == null || y == null) {
      return false;
    }
    return isZero(point) || areCongruent(y.multiply(y), x.multiply(x).multiply(x).add(FOUR));
  }

  /** The same for y² = x³ + 4(1 + i), where x = a + bi and y = c + di. */
  static boolean isG2Point(byte[] point) {
    BigInteger a = element(point, 0);
    BigInteger b = element(point, 1);
    BigInteger c = element(point, 2);
    BigInteger d = element(point, 3);
    if (a == null || b == null || c == null || d == null) {
      return false;
    }
    BigInteger aa = a.multiply(a);
    BigInteger bb = b.multiply(b);
    BigInteger real = a.multiply(aa.subtract(bb.multiply(THREE))).add(FOUR);
    BigInteger imaginary = b.multiply(aa.multiply(THREE).subtract(bb)).add(FOUR);
    return isZero(point)
        || (areCongruent(c.add(d).multiply(c.subtract(d)), real)
            && areCongruent(c.multiply(d).shiftLeft(1), imaginary));
  }

  private static boolean areCongruent(BigInteger a, BigInteger b) {
    return a.subtract(b).remainder(PRIME).signum() == 0;
  }
}
