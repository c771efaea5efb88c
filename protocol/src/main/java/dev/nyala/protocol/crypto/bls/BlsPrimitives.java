package dev.nyala.protocol.crypto.bls;

import dev.nyala.platform.ffi.NativeScratch;
import dev.nyala.protocol.Bytes;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic that contracts call. Numbers are little-endian; a point is its affine coordinates,
 * or zeros for infinity, and need only be on its curve. Any other input gives null.
 */
public final class BlsPrimitives {
  private static final int FIELD_SIZE = BaseField.SIZE;
  public static final int SCALAR_SIZE = WeightedSum.SCALAR_SIZE;
  public static final int PAIRING_SIZE = PairingProduct.SIZE;

  private static final int WIDE_SIZE = 64;
  private static final int POINTS_PER_POLL = 512;

  /** The two curves. */
  public enum Curve {
    G1(BlsPublicKey.SIZE),
    G2(BlsSignature.SIZE);

    private final int pointSize;

    Curve(int pointSize) {
      this.pointSize = pointSize;
    }

    public int pointSize() {
      return pointSize;
    }

    public boolean contains(byte[] point) {
      return point.length == pointSize
          && (this == G1 ? BaseField.isG1Point(point) : BaseField.isG2Point(point));
    }

    private Group group() {
      return this == G1 ? Group.G1 : Group.G2;
    }
  }

  /** Encoded points, one after another. */
  private record Points(Group group, Bytes encoded) {
    /** Tests one, which it decodes at the address {@code room}. */
    boolean isOnCurve(int index, long room) {
      byte[] point = encoded.slice(index * group.size(), group.size()).unsafeArray();
      if (!BaseField.areElements(point)) {
        return false;
      }
      Blst.decode(point, room);
      return group.isOnCurve(room);
    }

    /** Returns the address of the affine points. */
    long decodeAll(NativeScratch scratch) {
      long points = scratch.allocate(encoded.size());
      Blst.decode(encoded.unsafeArray(), points);
      return points;
    }
  }

  private BlsPrimitives() {}

  public static byte @Nullable [] add(Curve curve, byte[] first, byte[] second) {
    boolean valid = curve.contains(first) && curve.contains(second);
    return valid ? curve.group().sum(List.of(first, second)) : null;
  }

  /** Returns the sum of one or more points, each times its scalar. */
  public static byte @Nullable [] weightedSum(
      Curve curve, Bytes points, Bytes scalars, Runnable checkDeadline) {
    int count = scalars.size() / SCALAR_SIZE;
    if (scalars.size() % SCALAR_SIZE != 0
        || !areOnTheirCurves(count, checkDeadline, new Points(curve.group(), points))) {
      return null;
    }
    try (var scratch = new NativeScratch()) {
      long affine = new Points(curve.group(), points).decodeAll(scratch);
      long sum =
          new WeightedSum(curve.group(), affine, scalars.unsafeArray(), checkDeadline)
              .compute(scratch);
      return curve.group().encode(scratch, sum);
    }
  }

  /** Returns the product of the pairings of one or more pairs. */
  public static byte @Nullable [] pairing(Bytes g1Points, Bytes g2Points, Runnable checkDeadline) {
    int count = g1Points.size() / BlsPublicKey.SIZE;
    var firsts = new Points(Group.G1, g1Points);
    var seconds = new Points(Group.G2, g2Points);
    if (!areOnTheirCurves(count, checkDeadline, firsts, seconds)) {
      return null;
    }
    try (var scratch = new NativeScratch()) {
      long g1s = firsts.decodeAll(scratch);
      long g2s = seconds.decodeAll(scratch);
      var product = new PairingProduct(scratch);
      for (long i = 0; i < count; i++) {
        long g1 = g1s + i * BlsPublicKey.SIZE;
        long g2 = g2s + i * BlsSignature.SIZE;
        if (!Group.G1.isAffineInfinity(g1) && hasOrder13(g2)) {
          return new byte[PAIRING_SIZE];
        }
        product.include(g1, g2);
        checkDeadline.run();
      }
      return product.encode();
    }
  }

  /** Maps a coordinate to a point of the subgroup, as RFC 9380 does. */
  public static byte @Nullable [] map(Curve curve, byte[] coordinate) {
    boolean valid = coordinate.length == curve.pointSize / 2 && BaseField.areElements(coordinate);
    return valid ? curve.group().map(coordinate) : null;
  }

  /** Reduces a number of 64 bytes to a field element. */
  public static byte @Nullable [] reduce(byte[] number) {
    return number.length == WIDE_SIZE ? encode(integer(number)) : null;
  }

  public static byte @Nullable [] multiply(byte[] first, byte[] second) {
    boolean valid = isElement(first) && isElement(second);
    return valid ? encode(integer(first).multiply(integer(second))) : null;
  }

  /** Raises a field element to a power of 64 bytes. */
  public static byte @Nullable [] power(byte[] base, byte[] exponent) {
    boolean valid = isElement(base) && exponent.length == WIDE_SIZE;
    return valid ? encode(integer(base).modPow(integer(exponent), BaseField.PRIME)) : null;
  }

  /**
   * The Miller loop passes through 13 times its point, and of the orders that points can have, only
   * 13 brings it to infinity. nodeos's formulas then collapse, and its whole product is zero.
   */
  private static boolean hasOrder13(long affine) {
    Group group = Group.G2;
    try (var scratch = new NativeScratch()) {
      long multiple = group.newProjective(scratch);
      for (int bit = 3; bit >= 0; bit--) {
        group.twice(multiple);
        if (((13 >> bit) & 1) != 0) {
          group.addAffineTo(multiple, affine);
        }
      }
      return group.isInfinity(multiple) && !group.isAffineInfinity(affine);
    }
  }

  /**
   * Tests that each list has {@code count} points, and one at least. It reads them side by side and
   * no further than a bad one, as nodeos does, so that a refusal costs no more here than there.
   */
  private static boolean areOnTheirCurves(int count, Runnable checkDeadline, Points... lists) {
    if (count == 0
        || Arrays.stream(lists)
            .anyMatch(list -> list.encoded().size() != (long) count * list.group().size())) {
      return false;
    }
    try (var scratch = new NativeScratch()) {
      long room = scratch.allocate(BlsSignature.SIZE);
      for (int i = 0; i < count; i++) {
        for (Points list : lists) {
          if (!list.isOnCurve(i, room)) {
            return false;
          }
        }
        if (i % POINTS_PER_POLL == 0) {
          checkDeadline.run();
        }
      }
    }
    return true;
  }

  private static boolean isElement(byte[] data) {
    return data.length == FIELD_SIZE && BaseField.areElements(data);
  }

  private static BigInteger integer(byte[] data) {
    return BaseField.fromLittleEndian(data, 0, data.length);
  }

  private static byte[] encode(BigInteger value) {
    return BaseField.toLittleEndian(value.mod(BaseField.PRIME), FIELD_SIZE);
  }
}
