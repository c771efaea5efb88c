package dev.nyala.protocol.crypto;

import java.math.BigInteger;

/**
 * Decides whether a number in WebAuthn client data is too large. nodeos ignores its value, but
 * refuses the signature if its own approximate conversion to a double overflows, so the same
 * roundings are made here.
 */
final class JsonNumber {
  private static final int EXPONENT_MAX = 308;
  private static final long EXACT_MAX = (1L << 53) - 1;
  private static final int SIGNIFICANT_DIGITS = 17;

  private double significand;
  private int fractionDigits;

  JsonNumber(boolean negative, String integer, String fraction) {
    int exactDigits = exactPrefix(integer, negative);
    var exact = new BigInteger(integer.substring(0, exactDigits));
    if (exactDigits == integer.length()) {
      addFraction(exact, exactDigits - 1, fraction);
      return;
    }
    significand = exact.doubleValue();
    for (int i = exactDigits; i < integer.length(); i++) {
      significand = significand * 10 + digit(integer, i);
    }
  }

  boolean fitsDouble(boolean negativeExponent, String exponentDigits) {
    long exponent = 0;
    for (int i = 0; i < exponentDigits.length(); i++) {
      exponent = Math.min(exponent * 10 + digit(exponentDigits, i), Integer.MAX_VALUE);
    }
    long scale = (negativeExponent ? -exponent : exponent) - fractionDigits;
    if (scale < 0) {
      // Dividing cannot overflow, and below this scale the result is set to zero unseen.
      return Double.isFinite(significand) || scale < -2 * EXPONENT_MAX;
    }
    return scale <= EXPONENT_MAX && Double.isFinite(significand * Double.parseDouble("1e" + scale));
  }

  /** Returns how many leading digits fit a 64-bit integer, signed if the number is negative. */
  private static int exactPrefix(String integer, boolean negative) {
    String largest = negative ? "9223372036854775808" : "18446744073709551615";
    if (integer.length() < largest.length()) {
      return integer.length();
    }
    boolean fits = integer.substring(0, largest.length()).compareTo(largest) <= 0;
    return fits ? largest.length() : largest.length() - 1;
  }

  /** Takes digits exactly while they fit 53 bits, then rounded while they are significant. */
  private void addFraction(BigInteger integer, int integerDigitsCounted, String fraction) {
    int significant = integerDigitsCounted;
    significand = integer.doubleValue();
    if (integer.bitLength() <= 53) {
      long exact = integer.longValue();
      while (fractionDigits < fraction.length() && exact <= EXACT_MAX) {
        exact = exact * 10 + digit(fraction, fractionDigits++);
        significant += exact == 0 ? 0 : 1;
      }
      significand = (double) exact;
    }
    while (fractionDigits < fraction.length() && significant++ < SIGNIFICANT_DIGITS) {
      significand = significand * 10 + digit(fraction, fractionDigits++);
    }
  }

  private static int digit(String digits, int index) {
    return digits.charAt(index) - '0';
  }
}
