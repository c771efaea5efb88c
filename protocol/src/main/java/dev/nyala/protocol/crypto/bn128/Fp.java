package dev.nyala.protocol.crypto.bn128;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/**
 * An element x of the prime field, held as x * 2^256 mod p (Montgomery's form) in four limbs, least
 * significant first. The prime leaves two bits spare, so no sum overflows the top limb.
 */
record Fp(long l0, long l1, long l2, long l3) implements FieldElement<Fp> {
  static final int SIZE = 32;

  private static final long P0 = 0x3c208c16d87cfd47L;
  private static final long P1 = 0x97816a916871ca8dL;
  private static final long P2 = 0xb85045b68181585dL;
  private static final long P3 = 0x30644e72e131a029L;
  private static final long NEGATED_INVERSE_OF_P0 = 0x87d20782e4866389L;

  static final BigInteger PRIME = new BigInteger(1, new Fp(P0, P1, P2, P3).limbBytes());

  private static final Fp INTO_MONTGOMERY = ofLimbs(BigInteger.ONE.shiftLeft(512).mod(PRIME));
  private static final Fp OUT_OF_MONTGOMERY = new Fp(1, 0, 0, 0);

  static final Fp ZERO = new Fp(0, 0, 0, 0);
  static final Fp ONE = of(1);

  static Fp of(long value) {
    return new Fp(value, 0, 0, 0).times(INTO_MONTGOMERY);
  }

  /** Takes a value below the prime. */
  static Fp of(BigInteger value) {
    return ofLimbs(value).times(INTO_MONTGOMERY);
  }

  /** Reads a big-endian element, or returns null if it is not below the prime. */
  static @Nullable Fp read(byte[] data, int offset) {
    var value = new BigInteger(1, data, offset, SIZE);
    return value.compareTo(PRIME) < 0 ? of(value) : null;
  }

  /** Returns the value, big-endian. */
  byte[] toBytes() {
    return times(OUT_OF_MONTGOMERY).limbBytes();
  }

  /** This must not be zero. */
  Fp inverse() {
    return of(BigIntegers.modOddInverseVar(PRIME, new BigInteger(1, toBytes())));
  }

  @Override
  public boolean isZero() {
    return (l0 | l1 | l2 | l3) == 0;
  }

  @Override
  public Fp plus(Fp other) {
    long s0 = l0 + other.l0;
    long s1 = l1 + other.l1 + carry(l0, other.l0, s0);
    long s2 = l2 + other.l2 + carry(l1, other.l1, s1);
    long s3 = l3 + other.l3 + carry(l2, other.l2, s2);
    return reduce(s0, s1, s2, s3);
  }

  @Override
  public Fp minus(Fp other) {
    long d0 = l0 - other.l0;
    long d1 = l1 - other.l1 - borrow(l0, other.l0, d0);
    long d2 = l2 - other.l2 - borrow(l1, other.l1, d1);
    long d3 = l3 - other.l3 - borrow(l2, other.l2, d2);
    // A mask rather than a branch, which would be mispredicted every other time.
    long negative = d3 >> 63;
    long s0 = d0 + (P0 & negative);
    long s1 = d1 + (P1 & negative) + carry(d0, P0 & negative, s0);
    long s2 = d2 + (P2 & negative) + carry(d1, P1 & negative, s1);
    long s3 = d3 + (P3 & negative) + carry(d2, P2 & negative, s2);
    return new Fp(s0, s1, s2, s3);
  }

  /** For each limb of the other: add this times it, then the multiple of p that clears a limb. */
  @Override
  public Fp times(Fp other) {
    long t0 = 0;
    long t1 = 0;
    long t2 = 0;
    long t3 = 0;
    for (int i = 0; i < 4; i++) {
      long limb = i == 0 ? other.l0 : i == 1 ? other.l1 : i == 2 ? other.l2 : other.l3;
      long u0 = l0 * limb + t0;
      long carry = high(l0, limb, t0, 0);
      long u1 = l1 * limb + t1 + carry;
      carry = high(l1, limb, t1, carry);
      long u2 = l2 * limb + t2 + carry;
      carry = high(l2, limb, t2, carry);
      long u3 = l3 * limb + t3 + carry;
      long u4 = high(l3, limb, t3, carry);

      long multiple = u0 * NEGATED_INVERSE_OF_P0;
      carry = high(multiple, P0, u0, 0);
      t0 = multiple * P1 + u1 + carry;
      carry = high(multiple, P1, u1, carry);
      t1 = multiple * P2 + u2 + carry;
      carry = high(multiple, P2, u2, carry);
      t2 = multiple * P3 + u3 + carry;
      t3 = high(multiple, P3, u3, carry) + u4;
    }
    return reduce(t0, t1, t2, t3);
  }

  @Override
  public Fp square() {
    return times(this);
  }

  @Override
  public Fp twice() {
    return reduce(l0 << 1, l1 << 1 | l0 >>> 63, l2 << 1 | l1 >>> 63, l3 << 1 | l2 >>> 63);
  }

  @Override
  public Fp negate() {
    return ZERO.minus(this);
  }

  /** Brings a value below 2p below p. */
  private static Fp reduce(long s0, long s1, long s2, long s3) {
    long d0 = s0 - P0;
    long d1 = s1 - P1 - borrow(s0, P0, d0);
    long d2 = s2 - P2 - borrow(s1, P1, d1);
    long d3 = s3 - P3 - borrow(s2, P2, d2);
    long keep = d3 >> 63;
    return new Fp(
        d0 ^ ((d0 ^ s0) & keep),
        d1 ^ ((d1 ^ s1) & keep),
        d2 ^ ((d2 ^ s2) & keep),
        d3 ^ ((d3 ^ s3) & keep));
  }

  /** Returns the upper word of a * b + c + d. */
  private static long high(long a, long b, long c, long d) {
    long low = a * b;
    return Math.unsignedMultiplyHigh(a, b)
        + carry(low, c, low + c)
        + carry(low + c, d, low + c + d);
  }

  /** Returns the carry out of an addition of a and b that gave sum, whatever was carried in. */
  private static long carry(long a, long b, long sum) {
    return ((a & b) | ((a | b) & ~sum)) >>> 63;
  }

  private static long borrow(long a, long b, long difference) {
    return ((~a & b) | ((~a | b) & difference)) >>> 63;
  }

  private static Fp ofLimbs(BigInteger value) {
    return new Fp(
        value.longValue(),
        value.shiftRight(64).longValue(),
        value.shiftRight(128).longValue(),
        value.shiftRight(192).longValue());
  }

  private byte[] limbBytes() {
    return ByteBuffer.allocate(SIZE).putLong(l3).putLong(l2).putLong(l1).putLong(l0).array();
  }
}
