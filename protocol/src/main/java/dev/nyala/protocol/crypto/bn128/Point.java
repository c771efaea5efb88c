package dev.nyala.protocol.crypto.bn128;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** The point (x / z², y / z³) of a curve y² = x³ + b, or infinity if z is zero. */
record Point<F extends FieldElement<F>>(F x, F y, F z) {
  private static final int WINDOW_BITS = 4;

  boolean isInfinity() {
    return z.isZero();
  }

  Point<F> negate() {
    return new Point<>(x, y.negate(), z);
  }

  Point<F> twice() {
    F xx = x.square();
    F slope = xx.twice().plus(xx);
    F twoYy = y.square().twice();
    F scaledX = x.times(twoYy).twice();
    F newX = slope.square().minus(scaledX.twice());
    F newY = slope.times(scaledX.minus(newX)).minus(twoYy.square().twice());
    return new Point<>(newX, newY, y.times(z).twice());
  }

  Point<F> plus(Point<F> other) {
    if (isInfinity() || other.isInfinity()) {
      return isInfinity() ? other : this;
    }
    F zz = z.square();
    F otherZz = other.z.square();
    F scaledX = x.times(otherZz);
    F scaledY = y.times(otherZz).times(other.z);
    F run = other.x.times(zz).minus(scaledX);
    F rise = other.y.times(zz).times(z).minus(scaledY);
    if (run.isZero() && rise.isZero()) {
      return twice();
    }
    F runSquared = run.square();
    F runCubed = runSquared.times(run);
    F base = scaledX.times(runSquared);
    F newX = rise.square().minus(runCubed).minus(base.twice());
    F newY = rise.times(base.minus(newX)).minus(scaledY.times(runCubed));
    return new Point<>(newX, newY, z.times(other.z).times(run));
  }

  /** Multiplies by a scalar that is not negative, with a sliding window. */
  Point<F> times(BigInteger scalar) {
    List<Point<F>> oddMultiples = oddMultiples();
    Point<F> product = plus(negate());
    for (int top = scalar.bitLength() - 1; top >= 0; ) {
      int bottom = scalar.testBit(top) ? Math.max(0, top - WINDOW_BITS + 1) : top;
      while (bottom < top && !scalar.testBit(bottom)) {
        bottom++;
      }
      int window = 0;
      for (; top >= bottom; top--) {
        product = product.twice();
        window = 2 * window + (scalar.testBit(top) ? 1 : 0);
      }
      if (window != 0) {
        product = product.plus(oddMultiples.get(window / 2));
      }
    }
    return product;
  }

  private List<Point<F>> oddMultiples() {
    var multiples = new ArrayList<>(List.of(this));
    Point<F> step = twice();
    while (multiples.size() < 1 << (WINDOW_BITS - 1)) {
      multiples.add(multiples.getLast().plus(step));
    }
    return multiples;
  }
}
