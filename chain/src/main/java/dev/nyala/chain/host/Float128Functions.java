package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.numeric.Int128;

/**
 * What C compilers call for {@code long double}. The comparisons differ only in their answer to a
 * NaN.
 */
public final class Float128Functions {
  private Float128Functions() {}

  @HostFunction(name = "__addtf3", access = ANY)
  public static void add(
      ActionContext context, @Pointer(16) MemorySpan result, Float128 a, Float128 b) {
    result.put(a.plus(b));
  }

  @HostFunction(name = "__subtf3", access = ANY)
  public static void subtract(
      ActionContext context, @Pointer(16) MemorySpan result, Float128 a, Float128 b) {
    result.put(a.minus(b));
  }

  @HostFunction(name = "__multf3", access = ANY)
  public static void multiply(
      ActionContext context, @Pointer(16) MemorySpan result, Float128 a, Float128 b) {
    result.put(a.times(b));
  }

  @HostFunction(name = "__divtf3", access = ANY)
  public static void divide(
      ActionContext context, @Pointer(16) MemorySpan result, Float128 a, Float128 b) {
    result.put(a.dividedBy(b));
  }

  @HostFunction(name = "__negtf2", access = ANY)
  public static void negate(ActionContext context, @Pointer(16) MemorySpan result, Float128 value) {
    result.put(value.negate());
  }

  @HostFunction(name = "__extendsftf2", access = ANY)
  public static void fromFloat(ActionContext context, @Pointer(16) MemorySpan result, float value) {
    result.put(Float128.fromFloat(value));
  }

  @HostFunction(name = "__extenddftf2", access = ANY)
  public static void fromDouble(
      ActionContext context, @Pointer(16) MemorySpan result, double value) {
    result.put(Float128.fromDouble(value));
  }

  @HostFunction(name = "__trunctfsf2", access = ANY)
  public static float toFloat(ActionContext context, Float128 value) {
    return value.toFloat();
  }

  @HostFunction(name = "__trunctfdf2", access = ANY)
  public static double toDouble(ActionContext context, Float128 value) {
    return value.toDouble();
  }

  @HostFunction(name = "__fixtfsi", access = ANY)
  public static int toInt(ActionContext context, Float128 value) {
    return (int) value.roundToSigned(Integer.SIZE);
  }

  @HostFunction(name = "__fixtfdi", access = ANY)
  public static long toLong(ActionContext context, Float128 value) {
    return value.roundToSigned(Long.SIZE);
  }

  @HostFunction(name = "__fixunstfsi", access = ANY)
  public static int toUnsignedInt(ActionContext context, Float128 value) {
    return (int) value.roundToUnsigned(Integer.SIZE);
  }

  @HostFunction(name = "__fixunstfdi", access = ANY)
  public static long toUnsignedLong(ActionContext context, Float128 value) {
    return value.roundToUnsigned(Long.SIZE);
  }

  @HostFunction(name = "__floatsitf", access = ANY)
  public static void fromInt(ActionContext context, @Pointer(16) MemorySpan result, int value) {
    result.put(Float128.fromInteger(Int128.of(value)));
  }

  @HostFunction(name = "__floatditf", access = ANY)
  public static void fromLong(ActionContext context, @Pointer(16) MemorySpan result, long value) {
    result.put(Float128.fromInteger(Int128.of(value)));
  }

  @HostFunction(name = "__floatunsitf", access = ANY)
  public static void fromUnsignedInt(
      ActionContext context, @Pointer(16) MemorySpan result, int value) {
    result.put(Float128.fromInteger(Int128.of(Integer.toUnsignedLong(value))));
  }

  @HostFunction(name = "__floatunditf", access = ANY)
  public static void fromUnsignedLong(
      ActionContext context, @Pointer(16) MemorySpan result, long value) {
    result.put(Float128.fromInteger(Int128.ofUnsigned(value)));
  }

  @HostFunction(name = "__floatsidf", access = ANY)
  public static double intToDouble(ActionContext context, int value) {
    return value;
  }

  @HostFunction(name = "__cmptf2", access = ANY)
  public static int compare(ActionContext context, Float128 a, Float128 b) {
    return a.compare(b, 1);
  }

  @HostFunction(name = "__eqtf2", access = ANY)
  public static int equal(ActionContext context, Float128 a, Float128 b) {
    return a.compare(b, 1);
  }

  @HostFunction(name = "__netf2", access = ANY)
  public static int notEqual(ActionContext context, Float128 a, Float128 b) {
    return a.compare(b, 1);
  }

  @HostFunction(name = "__letf2", access = ANY)
  public static int atMost(ActionContext context, Float128 a, Float128 b) {
    return a.compare(b, 1);
  }

  @HostFunction(name = "__getf2", access = ANY)
  public static int atLeast(ActionContext context, Float128 a, Float128 b) {
    return a.compare(b, -1);
  }

  @HostFunction(name = "__lttf2", access = ANY)
  public static int less(ActionContext context, Float128 a, Float128 b) {
    return a.compare(b, 0);
  }

  @HostFunction(name = "__gttf2", access = ANY)
  public static int greater(ActionContext context, Float128 a, Float128 b) {
    return a.compare(b, 0);
  }

  @HostFunction(name = "__unordtf2", access = ANY)
  public static boolean unordered(ActionContext context, Float128 a, Float128 b) {
    return a.isNaN() || b.isNaN();
  }
}
