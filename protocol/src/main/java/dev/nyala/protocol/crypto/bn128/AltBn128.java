package dev.nyala.protocol.crypto.bn128;

import dev.nyala.protocol.Bytes;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The curve's operations on points encoded as in Ethereum: big-endian coordinates, imaginary parts
 * first, zeros for infinity. Input of the wrong size, or that is not a point, gives null.
 */
public final class AltBn128 {
  /** The answer to a pairing check. */
  public enum Check {
    HOLDS,
    FAILS,
    MALFORMED
  }

  private static final int G1_SIZE = 2 * Fp.SIZE;
  private static final int PAIR_SIZE = 6 * Fp.SIZE;
  private static final Fp CURVE_B = Fp.of(3);

  private AltBn128() {}

  public static byte @Nullable [] add(byte[] first, byte[] second) {
    if (first.length != G1_SIZE || second.length != G1_SIZE) {
      return null;
    }
    Point<Fp> a = readG1(first, 0);
    Point<Fp> b = readG1(second, 0);
    return a == null || b == null ? null : encode(a.plus(b));
  }

  public static byte @Nullable [] multiply(byte[] point, byte[] scalar) {
    Point<Fp> base = point.length == G1_SIZE && scalar.length == Fp.SIZE ? readG1(point, 0) : null;
    return base == null ? null : encode(base.times(new BigInteger(1, scalar)));
  }

  /** Tests whether the pairings of some (G1, G2) pairs multiply to one. */
  public static Check checkPairing(Bytes pairs, Runnable checkDeadline) {
    if (pairs.size() % PAIR_SIZE != 0) {
      return Check.MALFORMED;
    }
    Fp12 product = Fp12.ONE;
    for (int at = 0; at < pairs.size(); at += PAIR_SIZE) {
      byte[] pair = pairs.slice(at, PAIR_SIZE).unsafeArray();
      Point<Fp> p = readG1(pair, 0);
      Point<Fp2> q = p == null ? null : readG2(pair, G1_SIZE);
      if (p == null || q == null) {
        return Check.MALFORMED;
      }
      if (!p.isInfinity() && !q.isInfinity()) {
        product = product.times(Pairing.millerLoop(p, q));
      }
      checkDeadline.run();
    }
    return Pairing.finalExponentiation(product).equals(Fp12.ONE) ? Check.HOLDS : Check.FAILS;
  }

  private static @Nullable Point<Fp> readG1(byte[] data, int at) {
    return point(Fp.read(data, at), Fp.read(data, at + Fp.SIZE), Fp.ONE, CURVE_B);
  }

  private static @Nullable Point<Fp2> readG2(byte[] data, int at) {
    Fp2 x = readFp2(data, at);
    Fp2 y = readFp2(data, at + 2 * Fp.SIZE);
    Point<Fp2> q = point(x, y, Fp2.ONE, Pairing.TWIST_B);
    return q != null && (q.isInfinity() || Pairing.isInSubgroup(q)) ? q : null;
  }

  private static @Nullable Fp2 readFp2(byte[] data, int at) {
    Fp imaginary = Fp.read(data, at);
    Fp real = Fp.read(data, at + Fp.SIZE);
    return real == null || imaginary == null ? null : new Fp2(real, imaginary);
  }

  private static <F extends FieldElement<F>> @Nullable Point<F> point(
      @Nullable F x, @Nullable F y, F one, F b) {
    if (x == null || y == null) {
      return null;
    }
    if (x.isZero() && y.isZero()) {
      return new Point<>(one, one, x);
    }
    return y.square().minus(x.square().times(x).plus(b)).isZero() ? new Point<>(x, y, one) : null;
  }

  private static byte[] encode(Point<Fp> point) {
    var encoded = ByteBuffer.allocate(G1_SIZE);
    if (!point.isInfinity()) {
      Fp inverse = point.z().inverse();
      Fp inverseSquared = inverse.square();
      encoded.put(point.x().times(inverseSquared).toBytes());
      encoded.put(point.y().times(inverseSquared).times(inverse).toBytes());
    }
    return encoded.array();
  }
}
