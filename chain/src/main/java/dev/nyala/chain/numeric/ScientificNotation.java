package dev.nyala.chain.numeric;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * Prints floats as C's {@code %e} does. Java's formatter will not serve: it rounds the shortest
 * decimal form half up, where C rounds the exact value half to even.
 */
public final class ScientificNotation {
  private ScientificNotation() {}

  public static String of(float value) {
    return print(FloatFormat.BINARY32, FloatFormat.bitsOf(value), 6);
  }

  public static String of(double value) {
    return print(FloatFormat.BINARY64, FloatFormat.bitsOf(value), 15);
  }

  /** Rounds to 64 significant bits first, as nodeos does to print through x86's long double. */
  public static String of(Float128 value) {
    Int128 narrowed = FloatFormat.BINARY128.convert(value.bits(), FloatFormat.EXTENDED);
    return print(FloatFormat.EXTENDED, narrowed, 18);
  }

  private static String print(FloatFormat format, Int128 bits, int decimals) {
    String sign = format.isNegative(bits) ? "-" : "";
    if (!format.isFinite(bits)) {
      return sign + (format.isNaN(bits) ? "nan" : "inf");
    }
    BigDecimal rounded =
        exactMagnitude(format, bits).round(new MathContext(decimals + 1, RoundingMode.HALF_EVEN));
    int exponent = rounded.signum() == 0 ? 0 : rounded.precision() - rounded.scale() - 1;
    String digits = rounded.unscaledValue().toString();
    return sign
        + digits.charAt(0)
        + '.'
        + digits.substring(1)
        + "0".repeat(decimals + 1 - digits.length())
        + (exponent < 0 ? "e-" : "e+")
        + (Math.abs(exponent) < 10 ? "0" : "")
        + Math.abs(exponent);
  }

  private static BigDecimal exactMagnitude(FloatFormat format, Int128 bits) {
    BigInteger significand = format.significand(bits).toUnsignedBigInteger();
    int scale = format.scale(bits);
    return scale >= 0
        ? new BigDecimal(significand.shiftLeft(scale))
        : new BigDecimal(significand.multiply(BigInteger.valueOf(5).pow(-scale)), -scale);
  }
}
