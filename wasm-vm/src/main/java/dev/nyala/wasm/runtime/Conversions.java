package dev.nyala.wasm.runtime;

import dev.nyala.wasm.Trap;

/** The conversions to and from floats, on raw bits. Each method is named after its instruction. */
public final class Conversions {
  /** How many more fraction bits an f64 has than an f32. */
  private static final int EXTRA_FRACTION_BITS = 29;

  private static final int F32_FRACTION = 0x007f_ffff;
  private static final int F32_QUIET_NAN = 0x7fc0_0000;
  private static final long F64_QUIET_NAN = 0x7ff8_0000_0000_0000L;

  private Conversions() {}

  public static int i32TruncF32S(int a) {
    return toInt(Floats.value(a));
  }

  public static int i32TruncF32U(int a) {
    return toUnsignedInt(Floats.value(a));
  }

  public static int i32TruncF64S(long a) {
    return toInt(Doubles.value(a));
  }

  public static int i32TruncF64U(long a) {
    return toUnsignedInt(Doubles.value(a));
  }

  public static long i64TruncF32S(int a) {
    return toLong(Floats.value(a));
  }

  public static long i64TruncF32U(int a) {
    return toUnsignedLong(Floats.value(a));
  }

  public static long i64TruncF64S(long a) {
    return toLong(Doubles.value(a));
  }

  public static long i64TruncF64U(long a) {
    return toUnsignedLong(Doubles.value(a));
  }

  public static int f32ConvertI32S(int a) {
    return Floats.bits((float) a);
  }

  public static int f32ConvertI32U(int a) {
    return Floats.bits((float) Integer.toUnsignedLong(a));
  }

  public static int f32ConvertI64S(long a) {
    return Floats.bits((float) a);
  }

  public static int f32ConvertI64U(long a) {
    return Floats.bits(a >= 0 ? (float) a : (float) halve(a) * 2);
  }

  public static long f64ConvertI32S(int a) {
    return Doubles.bits(a);
  }

  public static long f64ConvertI32U(int a) {
    return Doubles.bits((double) Integer.toUnsignedLong(a));
  }

  public static long f64ConvertI64S(long a) {
    return Doubles.bits((double) a);
  }

  public static long f64ConvertI64U(long a) {
    return Doubles.bits(a >= 0 ? (double) a : (double) halve(a) * 2);
  }

  /** A NaN keeps its sign and the top of its payload, and becomes quiet. */
  public static int f32DemoteF64(long a) {
    if (Doubles.isNaN(a)) {
      int payload = (int) (a >>> EXTRA_FRACTION_BITS) & F32_FRACTION;
      return (a < 0 ? Integer.MIN_VALUE : 0) | F32_QUIET_NAN | payload;
    }
    return Floats.bits((float) Doubles.value(a));
  }

  /** A NaN keeps its sign and its payload, and becomes quiet. */
  public static long f64PromoteF32(int a) {
    if (Floats.isNaN(a)) {
      long payload = (long) (a & F32_FRACTION) << EXTRA_FRACTION_BITS;
      return (a < 0 ? Long.MIN_VALUE : 0) | F64_QUIET_NAN | payload;
    }
    return Doubles.bits(Floats.value(a));
  }

  /** Halves an unsigned value; the lost bit sticks, so that rounding still sees it. */
  private static long halve(long a) {
    return (a >>> 1) | (a & 1);
  }

  // Unlike the specification, nodeos traps between -2^31 - 1 and -2^31.
  private static int toInt(double value) {
    require(value >= -0x1p31 && value < 0x1p31);
    return (int) value;
  }

  private static int toUnsignedInt(double value) {
    require(value > -1 && value < 0x1p32);
    return (int) (long) value;
  }

  private static long toLong(double value) {
    require(value >= -0x1p63 && value < 0x1p63);
    return (long) value;
  }

  private static long toUnsignedLong(double value) {
    require(value > -1 && value < 0x1p64);
    return value < 0x1p63 ? (long) value : (long) (value - 0x1p63) | Long.MIN_VALUE;
  }

  private static void require(boolean inRange) {
    if (!inRange) {
      throw new Trap(Trap.Kind.INVALID_CONVERSION);
    }
  }
}
