package dev.nyala.protocol.crypto.bn128;

import java.math.BigInteger;

/** real + imaginary * i, where i² = -1. */
record Fp2(Fp real, Fp imaginary) implements FieldElement<Fp2> {
  static final Fp2 ZERO = new Fp2(Fp.ZERO, Fp.ZERO);
  static final Fp2 ONE = new Fp2(Fp.ONE, Fp.ZERO);

  /** ξ = 9 + i: neither a square nor a cube, so its roots give the larger fields. */
  static final Fp2 XI = new Fp2(Fp.of(9), Fp.ONE);

  @Override
  public boolean isZero() {
    return real.isZero() && imaginary.isZero();
  }

  @Override
  public Fp2 plus(Fp2 other) {
    return new Fp2(real.plus(other.real), imaginary.plus(other.imaginary));
  }

  @Override
  public Fp2 minus(Fp2 other) {
    return new Fp2(real.minus(other.real), imaginary.minus(other.imaginary));
  }

  @Override
  public Fp2 times(Fp2 other) {
    Fp reals = real.times(other.real);
    Fp imaginaries = imaginary.times(other.imaginary);
    Fp all = real.plus(imaginary).times(other.real.plus(other.imaginary));
    return new Fp2(reals.minus(imaginaries), all.minus(reals).minus(imaginaries));
  }

  @Override
  public Fp2 square() {
    return new Fp2(
        real.plus(imaginary).times(real.minus(imaginary)), real.times(imaginary).twice());
  }

  @Override
  public Fp2 twice() {
    return new Fp2(real.twice(), imaginary.twice());
  }

  @Override
  public Fp2 negate() {
    return new Fp2(real.negate(), imaginary.negate());
  }

  Fp2 thrice() {
    return twice().plus(this);
  }

  Fp2 scaled(Fp factor) {
    return new Fp2(real.times(factor), imaginary.times(factor));
  }

  Fp2 timesXi() {
    Fp2 nine = twice().twice().twice().plus(this);
    return new Fp2(nine.real.minus(imaginary), nine.imaginary.plus(real));
  }

  /** Raises to the power p. */
  Fp2 conjugate() {
    return new Fp2(real, imaginary.negate());
  }

  Fp2 inverse() {
    return conjugate().scaled(real.square().plus(imaginary.square()).inverse());
  }

  Fp2 pow(BigInteger exponent) {
    Fp2 power = ONE;
    for (int bit = exponent.bitLength() - 1; bit >= 0; bit--) {
      power = exponent.testBit(bit) ? power.square().times(this) : power.square();
    }
    return power;
  }
}
