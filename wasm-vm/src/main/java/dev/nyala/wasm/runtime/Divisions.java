package dev.nyala.wasm.runtime;

import dev.nyala.wasm.Trap;

/** The integer instructions that can trap. Each method is named after its instruction. */
public final class Divisions {
  private Divisions() {}

  public static int i32DivS(int a, int b) {
    if (b == -1 && a == Integer.MIN_VALUE) {
      throw new Trap(Trap.Kind.INTEGER_OVERFLOW);
    }
    return a / nonZero(b);
  }

  public static int i32DivU(int a, int b) {
    return Integer.divideUnsigned(a, nonZero(b));
  }

  public static int i32RemS(int a, int b) {
    return a % nonZero(b);
  }

  public static int i32RemU(int a, int b) {
    return Integer.remainderUnsigned(a, nonZero(b));
  }

  public static long i64DivS(long a, long b) {
    if (b == -1 && a == Long.MIN_VALUE) {
      throw new Trap(Trap.Kind.INTEGER_OVERFLOW);
    }
    return a / nonZero(b);
  }

  public static long i64DivU(long a, long b) {
    return Long.divideUnsigned(a, nonZero(b));
  }

  public static long i64RemS(long a, long b) {
    return a % nonZero(b);
  }

  public static long i64RemU(long a, long b) {
    return Long.remainderUnsigned(a, nonZero(b));
  }

  private static int nonZero(int divisor) {
    if (divisor == 0) {
      throw new Trap(Trap.Kind.DIVISION_BY_ZERO);
    }
    return divisor;
  }

  private static long nonZero(long divisor) {
    if (divisor == 0) {
      throw new Trap(Trap.Kind.DIVISION_BY_ZERO);
    }
    return divisor;
  }
}
