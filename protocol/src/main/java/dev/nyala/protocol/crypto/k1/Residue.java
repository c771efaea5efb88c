package dev.nyala.protocol.crypto.k1;

import java.math.BigInteger;
import java.nio.ByteBuffer;

/**
 * A mutable number modulo the curve's prime, in five signed limbs of 52 bits.
 *
 * <p>Sums do not carry. A product's limbs are hardly over 52 bits, and its factors may each be the
 * sum of up to seven products.
 */
final class Residue {
  static final BigInteger PRIME =
      new BigInteger("fffffffffffffffffffffffffffffffffffffffffffffffffffffffefffffc2f", 16);

  private static final int BITS = 52;
  private static final long MASK = (1L << BITS) - 1;

  /** What 2^256 is worth, and what a sixth limb is. */
  private static final long WRAP_256 = 0x1000003d1L;

  private static final long WRAP_260 = WRAP_256 << 4;

  private long l0;
  private long l1;
  private long l2;
  private long l3;
  private long l4;

  Residue() {}

  Residue(long small) {
    l0 = small;
  }

  /** Reads 32 big-endian bytes. */
  Residue(byte[] bytes, int offset) {
    var in = ByteBuffer.wrap(bytes);
    long top = in.getLong(offset);
    long upper = in.getLong(offset + 8);
    long lower = in.getLong(offset + 16);
    long bottom = in.getLong(offset + 24);
    l0 = bottom & MASK;
    l1 = (bottom >>> 52 | lower << 12) & MASK;
    l2 = (lower >>> 40 | upper << 24) & MASK;
    l3 = (upper >>> 28 | top << 36) & MASK;
    l4 = top >>> 16;
  }

  void set(Residue a) {
    set(a.l0, a.l1, a.l2, a.l3, a.l4);
  }

  void setSum(Residue a, Residue b) {
    set(a.l0 + b.l0, a.l1 + b.l1, a.l2 + b.l2, a.l3 + b.l3, a.l4 + b.l4);
  }

  void setDifference(Residue a, Residue b) {
    set(a.l0 - b.l0, a.l1 - b.l1, a.l2 - b.l2, a.l3 - b.l3, a.l4 - b.l4);
  }

  /** Multiplies by a number below 64 in magnitude. The result counts as one product. */
  void scale(int factor) {
    carry(l0 * factor, l1 * factor, l2 * factor, l3 * factor, l4 * factor, 0);
  }

  /** A column's low part is its sum modulo 2^64, less its high part. */
  void setProduct(Residue a, Residue b) {
    long high0 = high(a.l0, b.l0);
    long high1 = high(a.l0, b.l1) + high(a.l1, b.l0);
    long high2 = high(a.l0, b.l2) + high(a.l1, b.l1) + high(a.l2, b.l0);
    long high3 = high(a.l0, b.l3) + high(a.l1, b.l2) + high(a.l2, b.l1) + high(a.l3, b.l0);
    long high4 =
        high(a.l0, b.l4)
            + high(a.l1, b.l3)
            + high(a.l2, b.l2)
            + high(a.l3, b.l1)
            + high(a.l4, b.l0);
    long high5 = high(a.l1, b.l4) + high(a.l2, b.l3) + high(a.l3, b.l2) + high(a.l4, b.l1);
    long high6 = high(a.l2, b.l4) + high(a.l3, b.l3) + high(a.l4, b.l2);
    long high7 = high(a.l3, b.l4) + high(a.l4, b.l3);
    long high8 = high(a.l4, b.l4);
    reduce(
        a.l0 * b.l0 - (high0 << BITS),
        a.l0 * b.l1 + a.l1 * b.l0 - (high1 << BITS) + high0,
        a.l0 * b.l2 + a.l1 * b.l1 + a.l2 * b.l0 - (high2 << BITS) + high1,
        a.l0 * b.l3 + a.l1 * b.l2 + a.l2 * b.l1 + a.l3 * b.l0 - (high3 << BITS) + high2,
        a.l0 * b.l4
            + a.l1 * b.l3
            + a.l2 * b.l2
            + a.l3 * b.l1
            + a.l4 * b.l0
            - (high4 << BITS)
            + high3,
        a.l1 * b.l4 + a.l2 * b.l3 + a.l3 * b.l2 + a.l4 * b.l1 - (high5 << BITS) + high4,
        a.l2 * b.l4 + a.l3 * b.l3 + a.l4 * b.l2 - (high6 << BITS) + high5,
        a.l3 * b.l4 + a.l4 * b.l3 - (high7 << BITS) + high6,
        a.l4 * b.l4 - (high8 << BITS) + high7,
        high8);
  }

  void square() {
    long twice0 = 2 * l0;
    long twice1 = 2 * l1;
    long twice2 = 2 * l2;
    long twice3 = 2 * l3;
    long high0 = high(l0, l0);
    long high1 = high(twice0, l1);
    long high2 = high(twice0, l2) + high(l1, l1);
    long high3 = high(twice0, l3) + high(twice1, l2);
    long high4 = high(twice0, l4) + high(twice1, l3) + high(l2, l2);
    long high5 = high(twice1, l4) + high(twice2, l3);
    long high6 = high(twice2, l4) + high(l3, l3);
    long high7 = high(twice3, l4);
    long high8 = high(l4, l4);
    reduce(
        l0 * l0 - (high0 << BITS),
        twice0 * l1 - (high1 << BITS) + high0,
        twice0 * l2 + l1 * l1 - (high2 << BITS) + high1,
        twice0 * l3 + twice1 * l2 - (high3 << BITS) + high2,
        twice0 * l4 + twice1 * l3 + l2 * l2 - (high4 << BITS) + high3,
        twice1 * l4 + twice2 * l3 - (high5 << BITS) + high4,
        twice2 * l4 + l3 * l3 - (high6 << BITS) + high5,
        twice3 * l4 - (high7 << BITS) + high6,
        l4 * l4 - (high8 << BITS) + high7,
        high8);
  }

  /** Returns a square root if there is one, and otherwise a root of the negation. */
  Residue root() {
    // The exponent (prime + 1) / 4 has runs of 223, 22 and 2 one bits. onesN has a run of N.
    Residue ones2 = shifted(1, this);
    Residue ones3 = ones2.shifted(1, this);
    Residue ones11 = ones3.shifted(3, ones3).shifted(3, ones3).shifted(2, ones2);
    Residue ones22 = ones11.shifted(11, ones11);
    Residue ones44 = ones22.shifted(22, ones22);
    Residue ones88 = ones44.shifted(44, ones44);
    Residue ones223 = ones88.shifted(88, ones88).shifted(44, ones44).shifted(3, ones3);
    return ones223.shifted(23, ones22).shifted(6, ones2).shifted(2, new Residue(1));
  }

  boolean isCongruentTo(Residue other) {
    var difference = new Residue();
    difference.setDifference(this, other);
    difference.normalize();
    return (difference.l0 | difference.l1 | difference.l2 | difference.l3 | difference.l4) == 0;
  }

  /** For a number that was just read. */
  boolean reachesPrime() {
    return l4 == MASK >> 4 && (l3 & l2 & l1) == MASK && l0 > MASK - WRAP_256;
  }

  boolean isOdd() {
    normalize();
    return (l0 & 1) != 0;
  }

  /** Shifts the exponent left, and adds that of {@code low}. */
  private Residue shifted(int bits, Residue low) {
    var result = new Residue();
    result.set(this);
    for (int i = 0; i < bits; i++) {
      result.square();
    }
    result.setProduct(result, low);
    return result;
  }

  /** Takes the one form that is not negative and is below the prime. */
  private void normalize() {
    do {
      long excess = l4 >> 48;
      l4 -= excess << 48;
      ripple(excess * WRAP_256);
    } while (l4 >> 48 != 0);
    // Only a number that has reached the prime overflows now.
    ripple(WRAP_256);
    if (l4 >> 48 == 0) {
      ripple(-WRAP_256);
    } else {
      l4 -= 1L << 48;
    }
  }

  private void ripple(long addend) {
    long c0 = l0 + addend;
    long c1 = l1 + (c0 >> BITS);
    long c2 = l2 + (c1 >> BITS);
    long c3 = l3 + (c2 >> BITS);
    set(c0 & MASK, c1 & MASK, c2 & MASK, c3 & MASK, l4 + (c3 >> BITS));
  }

  private void reduce(
      long c0, long c1, long c2, long c3, long c4, long c5, long c6, long c7, long c8, long c9) {
    carry(
        c0 + wrappedLow(c5),
        c1 + wrappedLow(c6) + wrappedHigh(c5),
        c2 + wrappedLow(c7) + wrappedHigh(c6),
        c3 + wrappedLow(c8) + wrappedHigh(c7),
        c4 + wrappedLow(c9) + wrappedHigh(c8),
        wrappedHigh(c9));
  }

  /** No carry waits for another, which leaves each limb a few thousand off at most. */
  private void carry(long c0, long c1, long c2, long c3, long c4, long c5) {
    long sixth = c5 + (c4 >> BITS);
    long first = c0 + wrappedLow(sixth);
    long second = c1 + wrappedHigh(sixth);
    set(
        first & MASK,
        (second & MASK) + (first >> BITS),
        (c2 & MASK) + (second >> BITS),
        (c3 & MASK) + (c2 >> BITS),
        (c4 & MASK) + (c3 >> BITS));
  }

  private void set(long c0, long c1, long c2, long c3, long c4) {
    l0 = c0;
    l1 = c1;
    l2 = c2;
    l3 = c3;
    l4 = c4;
  }

  /** The product without its low 52 bits. */
  private static long high(long a, long b) {
    return Math.multiplyHigh(a << 6, b << 6);
  }

  private static long wrappedLow(long column) {
    return column * WRAP_260 & MASK;
  }

  private static long wrappedHigh(long column) {
    return Math.multiplyHigh(column, WRAP_260 << 12);
  }
}
