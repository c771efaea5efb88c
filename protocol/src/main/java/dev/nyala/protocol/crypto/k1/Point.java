package dev.nyala.protocol.crypto.k1;

import static java.util.Objects.requireNonNull;

import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A point of y² = x³ + 7, in projective coordinates. One that leaves this package never changes.
 */
public final class Point {
  static final int B = 7;

  public static final Point GENERATOR =
      requireNonNull(
          withX(
              HexFormat.of()
                  .parseHex("79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798"),
              0,
              false));

  final Residue x;
  final Residue y;
  final Residue z;

  private Point(Residue x, Residue y, Residue z) {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  static Point infinity() {
    return new Point(new Residue(), new Residue(1), new Residue());
  }

  /** Returns the point whose x is these 32 big-endian bytes, or null if the curve has none. */
  public static @Nullable Point withX(byte[] bytes, int offset, boolean hasOddY) {
    var x = new Residue(bytes, offset);
    if (x.reachesPrime()) {
      return null;
    }
    var wanted = new Residue();
    wanted.setProduct(x, x);
    wanted.setProduct(wanted, x);
    wanted.setSum(wanted, new Residue(B));
    Residue y = wanted.root();
    var square = new Residue();
    square.setProduct(y, y);
    if (!square.isCongruentTo(wanted)) {
      return null;
    }
    if (y.isOdd() != hasOddY) {
      y.scale(-1);
    }
    return new Point(x, y, new Residue(1));
  }

  boolean isInfinity() {
    var zero = new Residue();
    return z.isCongruentTo(zero) && !y.isCongruentTo(zero);
  }
}
