package dev.nyala.wasm.runtime;

/**
 * The f64 instructions, on raw bits. The hardware computes every number, which IEEE 754 fixes; a
 * NaN is built from the operands as nodeos's SoftFloat builds it.
 */
public final class Doubles {
  private static final long SIGN = 0x8000_0000_0000_0000L;
  private static final long QUIET = 0x0008_0000_0000_0000L;
  private static final long DEFAULT_NAN = 0xfff8_0000_0000_0000L;

  private Doubles() {}

  public static int f64Eq(long a, long b) {
    return value(a) == value(b) ? 1 : 0;
  }

  public static int f64Ne(long a, long b) {
    return value(a) != value(b) ? 1 : 0;
  }

  public static int f64Lt(long a, long b) {
    return value(a) < value(b) ? 1 : 0;
  }

  public static int f64Gt(long a, long b) {
    return value(a) > value(b) ? 1 : 0;
  }

  public static int f64Le(long a, long b) {
    return value(a) <= value(b) ? 1 : 0;
  }

  public static int f64Ge(long a, long b) {
    return value(a) >= value(b) ? 1 : 0;
  }

  public static long f64Abs(long a) {
    return a & ~SIGN;
  }

  public static long f64Neg(long a) {
    return a ^ SIGN;
  }

  public static long f64Copysign(long a, long b) {
    return (a & ~SIGN) | (b & SIGN);
  }

  public static long f64Add(long a, long b) {
    return result(value(a) + value(b), a, b);
  }

  public static long f64Sub(long a, long b) {
    return result(value(a) - value(b), a, b);
  }

  public static long f64Mul(long a, long b) {
    return result(value(a) * value(b), a, b);
  }

  public static long f64Div(long a, long b) {
    return result(value(a) / value(b), a, b);
  }

  public static long f64Sqrt(long a) {
    return result(Math.sqrt(value(a)), a, a);
  }

  // In nodeos, the instructions from here on return a signalling NaN as it is.

  public static long f64Ceil(long a) {
    return isNaN(a) ? a : bits(Math.ceil(value(a)));
  }

  public static long f64Floor(long a) {
    return isNaN(a) ? a : bits(Math.floor(value(a)));
  }

  public static long f64Nearest(long a) {
    return isNaN(a) ? a : bits(Math.rint(value(a)));
  }

  public static long f64Trunc(long a) {
    return a < 0 ? f64Ceil(a) : f64Floor(a);
  }

  public static long f64Min(long a, long b) {
    if (isNaN(a)) {
      return a;
    }
    return isNaN(b) ? b : bits(Math.min(value(a), value(b)));
  }

  public static long f64Max(long a, long b) {
    if (isNaN(a)) {
      return a;
    }
    return isNaN(b) ? b : bits(Math.max(value(a), value(b)));
  }

  private static long result(double result, long a, long b) {
    return Double.isNaN(result) ? nanFrom(a, b) : bits(result);
  }

  private static long nanFrom(long a, long b) {
    if (isNaN(a)) {
      return a | QUIET;
    }
    return isNaN(b) ? b | QUIET : DEFAULT_NAN;
  }

  static boolean isNaN(long bits) {
    return Double.isNaN(value(bits));
  }

  static double value(long bits) {
    return Double.longBitsToDouble(bits);
  }

  static long bits(double value) {
    return Double.doubleToRawLongBits(value);
  }
}
