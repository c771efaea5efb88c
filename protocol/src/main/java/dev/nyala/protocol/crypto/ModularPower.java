package dev.nyala.protocol.crypto;

import java.math.BigInteger;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** Modular exponentiation on unsigned big-endian numbers of any size. */
public final class ModularPower {
  /**
   * The word multiplications done between two looks at the deadline: some tens of milliseconds, and
   * more than any call that a producer accepts by default.
   */
  private static final long WORK_PER_POLL = 1L << 24;

  /** modPow takes time with the square of the modulus's length, however small the power is. */
  private static final int MOD_POW_BITS_MAX = 1 << 16;

  private ModularPower() {}

  /** Returns as many bytes as the modulus has: zeros if it is zero, and null if it is empty. */
  public static byte @Nullable [] compute(
      byte[] base, byte[] exponent, byte[] modulus, Runnable checkDeadline) {
    if (modulus.length == 0) {
      return null;
    }
    var m = new BigInteger(1, modulus);
    if (m.signum() == 0) {
      return new byte[modulus.length];
    }
    BigInteger power = compute(new BigInteger(1, base), exponent, m, checkDeadline);
    return BigIntegers.asUnsignedByteArray(modulus.length, power);
  }

  static BigInteger compute(
      BigInteger base, byte[] exponent, BigInteger modulus, Runnable checkDeadline) {
    if (base.bitLength() > MOD_POW_BITS_MAX) {
      checkDeadline.run(); // Reducing a base of megabytes cannot be interrupted.
    }
    return modulus.bitLength() <= MOD_POW_BITS_MAX
        ? inSlices(base.mod(modulus), exponent, modulus, checkDeadline)
        : bitByBit(base.mod(modulus), new BigInteger(1, exponent), modulus, checkDeadline);
  }

  private static BigInteger bitByBit(
      BigInteger base, BigInteger exponent, BigInteger modulus, Runnable checkDeadline) {
    BigInteger power = BigInteger.ONE;
    for (int bit = exponent.bitLength() - 1; bit >= 0; bit--) {
      checkDeadline.run();
      power = power.multiply(power).mod(modulus);
      if (exponent.testBit(bit)) {
        power = power.multiply(base).mod(modulus);
      }
    }
    return power;
  }

  /** Horner's rule over slices of the exponent, since one modPow cannot be interrupted. */
  private static BigInteger inSlices(
      BigInteger base, byte[] exponent, BigInteger modulus, Runnable checkDeadline) {
    long words = Math.max(8, Math.ceilDiv(modulus.bitLength(), Long.SIZE));
    int slice = (int) Math.max(1, WORK_PER_POLL / (words * words * Byte.SIZE));
    int done = Math.min(slice, exponent.length);
    BigInteger power = base.modPow(new BigInteger(1, exponent, 0, done), modulus);
    while (done < exponent.length) {
      checkDeadline.run();
      int size = Math.min(slice, exponent.length - done);
      BigInteger shifted = power.modPow(BigInteger.ONE.shiftLeft(size * Byte.SIZE), modulus);
      BigInteger factor = base.modPow(new BigInteger(1, exponent, done, size), modulus);
      power = shifted.multiply(factor).mod(modulus);
      done += size;
    }
    return power;
  }
}
