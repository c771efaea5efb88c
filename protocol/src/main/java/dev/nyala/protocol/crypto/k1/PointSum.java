package dev.nyala.protocol.crypto.k1;

import dev.nyala.protocol.Bytes;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sum of multiples of points, by Pippenger's method: a term costs one addition for each byte of
 * its factor. For one thread.
 */
public final class PointSum {
  private static final int DIGITS = 256;

  private record Term(Point point, Bytes factor) {
    int digit(int place) {
      byte[] bigEndian = factor.unsafeArray();
      int at = bigEndian.length - 1 - place;
      return at < 0 ? 0 : Byte.toUnsignedInt(bigEndian[at]);
    }
  }

  private final List<Term> terms = new ArrayList<>();
  private int places;

  // The working values of an addition.
  private final Residue xx = new Residue();
  private final Residue yy = new Residue();
  private final Residue zz = new Residue();
  private final Residue xy = new Residue();
  private final Residue yz = new Residue();
  private final Residue xz = new Residue();
  private final Residue left = new Residue();
  private final Residue right = new Residue();

  /** The factor must not be negative. */
  public void include(Point point, BigInteger factor) {
    terms.add(new Term(point, Bytes.wrap(factor.toByteArray())));
    places = Math.max(places, Math.ceilDiv(factor.bitLength(), Byte.SIZE));
  }

  public boolean isInfinity() {
    Point total = Point.infinity();
    for (int place = places - 1; place >= 0; place--) {
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        add(total, total);
      }
      addPlace(total, place);
    }
    return total.isInfinity();
  }

  private void addPlace(Point total, int place) {
    @Nullable Point[] byDigit = new Point[DIGITS];
    for (Term term : terms) {
      int digit = term.digit(place);
      if (digit != 0) {
        byDigit[digit] = plus(byDigit[digit], term.point());
      }
    }
    // A digit's points join the running sum in time to be counted that many times.
    Point running = null;
    for (int digit = DIGITS - 1; digit > 0; digit--) {
      Point points = byDigit[digit];
      if (points != null) {
        running = plus(running, points);
      }
      if (running != null) {
        add(total, running);
      }
    }
  }

  private Point plus(@Nullable Point sum, Point point) {
    if (sum != null) {
      add(sum, point);
      return sum;
    }
    Point copy = Point.infinity();
    copy.x.set(point.x);
    copy.y.set(point.y);
    copy.z.set(point.z);
    return copy;
  }

  /**
   * The complete formulas of Renes, Costello and Batina. They hold for equal and opposite points
   * and for infinity, so no input is a special case.
   */
  private void add(Point sum, Point other) {
    xx.setProduct(sum.x, other.x);
    yy.setProduct(sum.y, other.y);
    zz.setProduct(sum.z, other.z);
    cross(xy, sum.x, sum.y, other.x, other.y, xx, yy);
    cross(yz, sum.y, sum.z, other.y, other.z, yy, zz);
    cross(xz, sum.x, sum.z, other.x, other.z, xx, zz);
    xx.scale(3);
    zz.scale(3 * Point.B);
    xz.scale(3 * Point.B);
    left.setSum(yy, zz);
    right.setDifference(yy, zz);

    yy.setProduct(xy, right);
    zz.setProduct(yz, xz);
    sum.x.setDifference(yy, zz);
    yy.setProduct(left, right);
    zz.setProduct(xx, xz);
    sum.y.setSum(yy, zz);
    yy.setProduct(yz, left);
    zz.setProduct(xx, xy);
    sum.z.setSum(yy, zz);
  }

  /** Finds a1 b2 + a2 b1 with one product, given a1 a2 and b1 b2. */
  private void cross(
      Residue result, Residue a1, Residue b1, Residue a2, Residue b2, Residue aa, Residue bb) {
    left.setSum(a1, b1);
    right.setSum(a2, b2);
    result.setProduct(left, right);
    result.setDifference(result, aa);
    result.setDifference(result, bb);
  }
}
