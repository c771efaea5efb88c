package dev.nyala.protocol.crypto.bn128;

/** c0 + c1 v + c2 v², where v³ = ξ. */
record Fp6(Fp2 c0, Fp2 c1, Fp2 c2) {
  static final Fp6 ZERO = new Fp6(Fp2.ZERO, Fp2.ZERO, Fp2.ZERO);
  static final Fp6 ONE = new Fp6(Fp2.ONE, Fp2.ZERO, Fp2.ZERO);

  Fp6 plus(Fp6 other) {
    return new Fp6(c0.plus(other.c0), c1.plus(other.c1), c2.plus(other.c2));
  }

  Fp6 minus(Fp6 other) {
    return new Fp6(c0.minus(other.c0), c1.minus(other.c1), c2.minus(other.c2));
  }

  Fp6 negate() {
    return ZERO.minus(this);
  }

  /** Karatsuba: each pair of cross terms costs one multiplication. */
  Fp6 times(Fp6 other) {
    Fp2 p0 = c0.times(other.c0);
    Fp2 p1 = c1.times(other.c1);
    Fp2 p2 = c2.times(other.c2);
    Fp2 cross01 = c0.plus(c1).times(other.c0.plus(other.c1)).minus(p0).minus(p1);
    Fp2 cross02 = c0.plus(c2).times(other.c0.plus(other.c2)).minus(p0).minus(p2);
    Fp2 cross12 = c1.plus(c2).times(other.c1.plus(other.c2)).minus(p1).minus(p2);
    return new Fp6(p0.plus(cross12.timesXi()), cross01.plus(p2.timesXi()), cross02.plus(p1));
  }

  /** Multiplies by a + b v. */
  Fp6 timesLinear(Fp2 a, Fp2 b) {
    Fp2 p0 = c0.times(a);
    Fp2 p1 = c1.times(b);
    Fp2 cross = c0.plus(c1).times(a.plus(b)).minus(p0).minus(p1);
    return new Fp6(p0.plus(c2.times(b).timesXi()), cross, p1.plus(c2.times(a)));
  }

  Fp6 scaled(Fp2 factor) {
    return new Fp6(c0.times(factor), c1.times(factor), c2.times(factor));
  }

  Fp6 timesV() {
    return new Fp6(c2.timesXi(), c0, c1);
  }

  Fp6 inverse() {
    Fp2 a = c0.square().minus(c1.times(c2).timesXi());
    Fp2 b = c2.square().timesXi().minus(c0.times(c1));
    Fp2 c = c1.square().minus(c0.times(c2));
    Fp2 norm = c0.times(a).plus(c2.times(b).plus(c1.times(c)).timesXi());
    return new Fp6(a, b, c).scaled(norm.inverse());
  }
}
