package dev.nyala.protocol.crypto.bn128;

/** What curve arithmetic needs of a coordinate. */
sealed interface FieldElement<F extends FieldElement<F>> permits Fp, Fp2 {
  F plus(F other);

  F minus(F other);

  F times(F other);

  F square();

  F twice();

  F negate();

  boolean isZero();
}
