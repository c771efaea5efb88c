package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.numeric.Float128;
import dev.nyala.chain.numeric.FloatFormat;
import dev.nyala.chain.numeric.Int128;
import dev.nyala.protocol.ErrorCode;

/** What C compilers call for 128-bit integers. */
public final class Int128Functions {
  private Int128Functions() {}

  @HostFunction(name = "__ashlti3", access = ANY)
  public static void shiftLeft(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 value, int distance) {
    result.put(value.shiftLeft(saturate(distance)));
  }

  @HostFunction(name = "__lshlti3", access = ANY)
  public static void shiftLeftUnsigned(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 value, int distance) {
    result.put(value.shiftLeft(saturate(distance)));
  }

  @HostFunction(name = "__lshrti3", access = ANY)
  public static void shiftRightUnsigned(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 value, int distance) {
    result.put(value.shiftRightUnsigned(saturate(distance)));
  }

  /** Unlike the other shifts, this one takes the distance modulo the width, as x86 does. */
  @HostFunction(name = "__ashrti3", access = ANY)
  public static void shiftRight(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 value, int distance) {
    result.put(value.shiftRight(distance & (Int128.SIZE - 1)));
  }

  @HostFunction(name = "__multi3", access = ANY)
  public static void multiply(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 a, Int128 b) {
    result.put(a.times(b));
  }

  @HostFunction(name = "__divti3", access = ANY)
  public static void divide(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 a, Int128 b) {
    result.put(a.divide(nonZero(b)));
  }

  @HostFunction(name = "__udivti3", access = ANY)
  public static void divideUnsigned(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 a, Int128 b) {
    result.put(a.divideUnsigned(nonZero(b)));
  }

  @HostFunction(name = "__modti3", access = ANY)
  public static void remainder(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 a, Int128 b) {
    result.put(a.remainder(nonZero(b)));
  }

  @HostFunction(name = "__umodti3", access = ANY)
  public static void remainderUnsigned(
      ActionContext context, @Pointer(16) MemorySpan result, Int128 a, Int128 b) {
    result.put(a.remainderUnsigned(nonZero(b)));
  }

  @HostFunction(name = "__fixsfti", access = ANY)
  public static void signedFromFloat(
      ActionContext context, @Pointer(16) MemorySpan result, float value) {
    result.put(FloatFormat.BINARY32.truncateToSigned(FloatFormat.bitsOf(value)));
  }

  @HostFunction(name = "__fixunssfti", access = ANY)
  public static void unsignedFromFloat(
      ActionContext context, @Pointer(16) MemorySpan result, float value) {
    result.put(FloatFormat.BINARY32.truncateToUnsigned(FloatFormat.bitsOf(value)));
  }

  @HostFunction(name = "__fixdfti", access = ANY)
  public static void signedFromDouble(
      ActionContext context, @Pointer(16) MemorySpan result, double value) {
    result.put(FloatFormat.BINARY64.truncateToSigned(FloatFormat.bitsOf(value)));
  }

  @HostFunction(name = "__fixunsdfti", access = ANY)
  public static void unsignedFromDouble(
      ActionContext context, @Pointer(16) MemorySpan result, double value) {
    result.put(FloatFormat.BINARY64.truncateToUnsigned(FloatFormat.bitsOf(value)));
  }

  @HostFunction(name = "__fixtfti", access = ANY)
  public static void signedFromFloat128(
      ActionContext context, @Pointer(16) MemorySpan result, Float128 value) {
    result.put(FloatFormat.BINARY128.truncateToSigned(value.bits()));
  }

  @HostFunction(name = "__fixunstfti", access = ANY)
  public static void unsignedFromFloat128(
      ActionContext context, @Pointer(16) MemorySpan result, Float128 value) {
    result.put(FloatFormat.BINARY128.truncateToUnsigned(value.bits()));
  }

  @HostFunction(name = "__floattidf", access = ANY)
  public static double signedToDouble(ActionContext context, Int128 value) {
    return Double.longBitsToDouble(FloatFormat.BINARY64.fromSigned(value).low());
  }

  @HostFunction(name = "__floatuntidf", access = ANY)
  public static double unsignedToDouble(ActionContext context, Int128 value) {
    return Double.longBitsToDouble(FloatFormat.BINARY64.fromUnsigned(value).low());
  }

  private static int saturate(int distance) {
    return distance < 0 ? Int128.SIZE : Math.min(distance, Int128.SIZE);
  }

  private static Int128 nonZero(Int128 divisor) {
    if (divisor.isZero()) {
      throw ErrorCode.ARITHMETIC.because("divide by zero");
    }
    return divisor;
  }
}
