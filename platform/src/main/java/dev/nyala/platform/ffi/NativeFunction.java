package dev.nyala.platform.ffi;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * A C function of at most seven pointers and integers.
 *
 * <p>Linking each distinct signature costs the JVM tens of milliseconds at start-up, so all
 * functions share one: seven machine words in and one out. Every 64-bit calling convention lets a
 * function ignore surplus arguments. A result narrower than a word has garbage in its upper bits.
 */
public record NativeFunction(MemorySegment address) {
  @SuppressWarnings("restricted")
  private static final MethodHandle CALL =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(
                  JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG,
                  JAVA_LONG));

  /** Calls a function that answers 0 or 1. */
  public boolean test(long a) {
    return test(a, 0, 0, 0);
  }

  /** Calls a function that answers 0 or 1. */
  public boolean test(long a, long b, long c, long d) {
    return (byte) call(a, b, c, d) != 0;
  }

  public long call(long a) {
    return call(a, 0, 0, 0, 0, 0, 0);
  }

  public long call(long a, long b) {
    return call(a, b, 0, 0, 0, 0, 0);
  }

  public long call(long a, long b, long c) {
    return call(a, b, c, 0, 0, 0, 0);
  }

  public long call(long a, long b, long c, long d) {
    return call(a, b, c, d, 0, 0, 0);
  }

  public long call(long a, long b, long c, long d, long e, long f) {
    return call(a, b, c, d, e, f, 0);
  }

  public long call(long a, long b, long c, long d, long e, long f, long g) {
    try {
      return (long) CALL.invokeExact(address, a, b, c, d, e, f, g);
    } catch (RuntimeException | Error unchecked) {
      throw unchecked;
    } catch (Throwable impossible) {
      throw new LinkageError("a native call threw a checked exception", impossible);
    }
  }
}
