package dev.nyala.wasm.runtime;

/**
 * The f32 instructions, on raw bits. The hardware computes every number, which IEEE 754 fixes; a
 * NaN is built from the operands as nodeos's SoftFloat builds it.
 */
public final class Floats {
  private static final int SIGN = 0x8000_0000;
  private static final int QUIET = 0x0040_0000;
  private static final int DEFAULT_NAN = 0xffc0_0000;

  private Floats() {}

  public static int f32Eq(int a, int b) {
    return value(a) == value(b) ? 1 : 0;
  }

  public static int f32Ne(int a, int b) {
    return value(a) != value(b) ? 1 : 0;
  }

  public static int f32Lt(int a, int b) {
    return value(a) < value(b) ? 1 : 0;
  }

  public static int f32Gt(int a, int b) {
    return value(a) > value(b) ? 1 : 0;
  }

  public static int f32Le(int a, int b) {
    return value(a) <= value(b) ? 1 : 0;
  }

  public static int f32Ge(int a, int b) {
    return value(a) >= value(b) ? 1 : 0;
  }

  public static int f32Abs(int a) {
    return a & ~SIGN;
  }

  public static int f32Neg(int a) {
    return a ^ SIGN;
  }

  public static int f32Copysign(int a, int b) {
    return (a & ~SIGN) | (b & SIGN);
  }

  public static int f32Add(int a, int b) {
    return result(value(a) + value(b), a, b);
  }

  public static int f32Sub(int a, int b) {
    return result(value(a) - value(b), a, b);
  }

  public static int f32Mul(int a, int b) {
    return result(value(a) * value(b), a, b);
  }

  public static int f32Div(int a, int b) {
    return result(value(a) / value(b), a, b);
  }

  public static int f32Sqrt(int a) {
    return result((float) Math.sqrt(value(a)), a, a);
  }

  // In nodeos, the instructions from here on return a signalling NaN as it is.

  public static int f32Ceil(int a) {
    return isNaN(a) ? a : bits((float) Math.ceil(value(a)));
  }

  public static int f32Floor(int a) {
    return isNaN(a) ? a : bits((float) Math.floor(value(a)));
  }

  public static int f32Nearest(int a) {
    return isNaN(a) ? a : bits((float) Math.rint(value(a)));
  }

  public static int f32Trunc(int a) {
    return a < 0 ? f32Ceil(a) : f32Floor(a);
  }

  public static int f32Min(int a, int b) {
    if (isNaN(a)) {
      return a;
    }
    return isNaN(b) ? b : bits(Math.min(value(a), value(b)));
  }

  public static int f32Max(int a, int b) {
    if (isNaN(a)) {
      return a;
    }
    return isNaN(b) ? b : bits(Math.max(value(a), value(b)));
  }

  private static int result(float result, int a, int b) {
    return Float.isNaN(result) ? nanFrom(a, b) : bits(result);
  }

  private static int nanFrom(int a, int b) {
    if (isNaN(a)) {
      return a | QUIET;
    }
    return isNaN(b) ? b | QUIET : DEFAULT_NAN;
  }

  static boolean isNaN(int bits) {
    return Float.isNaN(value(bits));
  }

  static float value(int bits) {
    return Float.intBitsToFloat(bits);
  }

  static int bits(float value) {
    return Float.floatToRawIntBits(value);
  }
}
