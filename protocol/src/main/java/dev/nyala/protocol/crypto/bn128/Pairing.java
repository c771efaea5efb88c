package dev.nyala.protocol.crypto.bn128;

import java.math.BigInteger;

/** The optimal ate pairing. Its points are finite and have z = 1. */
final class Pairing {
  /** G2 lies on the twisted curve y² = x³ + 3 / ξ. */
  static final Fp2 TWIST_B = Fp2.XI.inverse().scaled(Fp.of(3));

  /** The parameter from which the prime and the group order are derived. */
  private static final BigInteger U = BigInteger.valueOf(4965661367192848881L);

  private static final BigInteger SIX_U = U.multiply(BigInteger.valueOf(6));
  private static final BigInteger SIX_U_SQUARED = SIX_U.multiply(U);
  private static final int[] LOOP_DIGITS = signedDigits(SIX_U.add(BigInteger.TWO));
  private static final int[] U_DIGITS = signedDigits(U);
  private static final Fp2 THREE_B = TWIST_B.thrice();

  private final Point<Fp> p;
  private Fp12 value = Fp12.ONE;
  // The running multiple of q, as (x / z, y / z), in which lines are cheapest.
  private Fp2 x;
  private Fp2 y;
  private Fp2 z = Fp2.ONE;

  private Pairing(Point<Fp> p, Point<Fp2> q) {
    this.p = p;
    x = q.x();
    y = q.y();
  }

  /** The Frobenius map acts as 6u² on exactly those points of the twist that have order r. */
  static boolean isInSubgroup(Point<Fp2> q) {
    return q.times(SIX_U_SQUARED).plus(frobenius(q).negate()).isInfinity();
  }

  static Fp12 millerLoop(Point<Fp> p, Point<Fp2> q) {
    var loop = new Pairing(p, q);
    for (int digit : LOOP_DIGITS) {
      loop.doubleStep();
      if (digit != 0) {
        loop.addStep(digit > 0 ? q : q.negate());
      }
    }
    loop.addStep(frobenius(q));
    loop.addStep(frobenius(frobenius(q)).negate());
    return loop.value;
  }

  /** Raises to (p¹² - 1) / r, by the addition chain of Scott and others (ePrint 2008/490). */
  static Fp12 finalExponentiation(Fp12 millerValue) {
    Fp12 unitary = millerValue.conjugate().times(millerValue.inverse());
    Fp12 f = unitary.frobenius().frobenius().times(unitary);
    Fp12 fu = powU(f);
    Fp12 fu2 = powU(fu);
    Fp12 fu3 = powU(fu2);

    // The result is y0 * y1^2 * y2^6 * y3^12 * y4^18 * y5^30 * y6^36.
    Fp12 y0 = f.frobenius().times(f).frobenius().times(f).frobenius();
    Fp12 y1 = f.conjugate();
    Fp12 y2 = fu2.frobenius().frobenius();
    Fp12 y3 = fu.frobenius().conjugate();
    Fp12 y4 = fu2.frobenius().times(fu).conjugate();
    Fp12 y5 = fu2.conjugate();
    Fp12 y6 = fu3.frobenius().times(fu3).conjugate();
    Fp12 inner = y6.square().times(y4).times(y5);
    Fp12 outer = inner.times(y3).times(y5).square().times(inner).times(y2).square();
    return outer.times(y1).square().times(outer).times(y0);
  }

  private void doubleStep() {
    Fp2 yy = y.square();
    Fp2 threeBzz = z.square().times(THREE_B);
    Fp2 nineBzz = threeBzz.thrice();
    Fp2 twoYz = y.times(z).twice();
    value = value.square();
    includeLine(twoYz, x.square().thrice(), yy.minus(threeBzz));
    x = x.times(y).twice().times(yy.minus(nineBzz));
    y = yy.plus(nineBzz).square().minus(threeBzz.twice().square().thrice());
    z = yy.times(twoYz).twice().twice();
  }

  private void addStep(Point<Fp2> q) {
    Fp2 rise = y.minus(q.y().times(z));
    Fp2 run = x.minus(q.x().times(z));
    includeLine(run, rise, rise.times(q.x()).minus(run.times(q.y())));
    Fp2 runSquared = run.square();
    Fp2 runCubed = runSquared.times(run);
    Fp2 base = x.times(runSquared);
    Fp2 offset = runCubed.plus(z.times(rise.square())).minus(base.twice());
    x = run.times(offset);
    y = rise.times(base.minus(offset)).minus(runCubed.times(y));
    z = z.times(runCubed);
  }

  /** Multiplies by the value at p of the line of slope rise / run. */
  private void includeLine(Fp2 run, Fp2 rise, Fp2 constant) {
    value = value.timesLine(run.scaled(p.y()), rise.scaled(p.x()).negate(), constant);
  }

  private static Point<Fp2> frobenius(Point<Fp2> q) {
    return new Point<>(
        q.x().conjugate().times(Fp12.GAMMA_2), q.y().conjugate().times(Fp12.GAMMA_3), q.z());
  }

  private static Fp12 powU(Fp12 unitary) {
    Fp12 inverse = unitary.conjugate();
    Fp12 power = unitary;
    for (int digit : U_DIGITS) {
      power = power.square();
      if (digit != 0) {
        power = power.times(digit > 0 ? unitary : inverse);
      }
    }
    return power;
  }

  /** Returns the non-adjacent form, most significant digit first, without the leading 1. */
  private static int[] signedDigits(BigInteger number) {
    BigInteger triple = number.shiftLeft(1).add(number);
    var digits = new int[triple.bitLength() - 2];
    for (int i = 0; i < digits.length; i++) {
      int bit = digits.length - i;
      digits[i] = Boolean.compare(triple.testBit(bit), number.testBit(bit));
    }
    return digits;
  }
}
