package dev.nyala.protocol.crypto.bn128;

import java.math.BigInteger;

/** even + odd * w, where w² = v: the field in which pairings take their values. */
record Fp12(Fp6 even, Fp6 odd) {
  static final Fp12 ONE = new Fp12(Fp6.ONE, Fp6.ZERO);

  // Raising w^k to the power p multiplies it by GAMMA_k.
  private static final Fp2 GAMMA_1 = Fp2.XI.pow(Fp.PRIME.divide(BigInteger.valueOf(6)));
  static final Fp2 GAMMA_2 = GAMMA_1.square();
  static final Fp2 GAMMA_3 = GAMMA_2.times(GAMMA_1);
  private static final Fp2 GAMMA_4 = GAMMA_2.square();
  private static final Fp2 GAMMA_5 = GAMMA_4.times(GAMMA_1);

  Fp12 times(Fp12 other) {
    Fp6 all = even.plus(odd).times(other.even.plus(other.odd));
    return combine(even.times(other.even), odd.times(other.odd), all);
  }

  /** Multiplies by a + b w + c w³, the shape of a line's value. */
  Fp12 timesLine(Fp2 a, Fp2 b, Fp2 c) {
    return combine(even.scaled(a), odd.timesLinear(b, c), even.plus(odd).timesLinear(a.plus(b), c));
  }

  Fp12 square() {
    Fp6 cross = even.times(odd);
    Fp6 all = even.plus(odd).times(even.plus(odd.timesV()));
    return new Fp12(all.minus(cross).minus(cross.timesV()), cross.plus(cross));
  }

  /** Raises to the power p⁶, which inverts a value that has been raised to p⁶ - 1. */
  Fp12 conjugate() {
    return new Fp12(even, odd.negate());
  }

  Fp12 inverse() {
    Fp6 factor = even.times(even).minus(odd.times(odd).timesV()).inverse();
    return new Fp12(even.times(factor), odd.times(factor).negate());
  }

  /** Raises to the power p. */
  Fp12 frobenius() {
    return new Fp12(
        new Fp6(
            even.c0().conjugate(),
            even.c1().conjugate().times(GAMMA_2),
            even.c2().conjugate().times(GAMMA_4)),
        new Fp6(
            odd.c0().conjugate().times(GAMMA_1),
            odd.c1().conjugate().times(GAMMA_3),
            odd.c2().conjugate().times(GAMMA_5)));
  }

  /** Karatsuba's last step, from the products of the even parts, the odd parts and their sums. */
  private static Fp12 combine(Fp6 evens, Fp6 odds, Fp6 all) {
    return new Fp12(evens.plus(odds.timesV()), all.minus(evens).minus(odds));
  }
}
