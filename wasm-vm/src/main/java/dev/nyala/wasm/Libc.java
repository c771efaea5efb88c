package dev.nyala.wasm;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;

/** The C library's functions on memory. Addresses and sizes travel as 64-bit numbers. */
final class Libc {
  // Linking a shape of call takes milliseconds, so the functions share two.
  private static final FunctionDescriptor OF_TWO =
      FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG);
  private static final FunctionDescriptor OF_THREE = OF_TWO.appendArgumentLayouts(JAVA_LONG);

  private static final MethodHandle REALLOC = link("realloc", OF_TWO);
  private static final MethodHandle STRNLEN = link("strnlen", OF_TWO);
  private static final MethodHandle MEMSET = link("memset", OF_THREE);
  private static final MethodHandle MEMMOVE = link("memmove", OF_THREE);

  private Libc() {}

  /** Returns 0 if there is no room, and the block then stays as it is. */
  static long realloc(long address, long bytes) {
    return call(REALLOC, address, bytes);
  }

  static void free(long address) {
    try {
      link("free", FunctionDescriptor.ofVoid(JAVA_LONG)).invokeExact(address);
    } catch (Throwable thrown) {
      throw unchecked(thrown);
    }
  }

  static long strnlen(long address, long most) {
    return call(STRNLEN, address, most);
  }

  static void memset(long address, byte value, long bytes) {
    call(MEMSET, address, value, bytes);
  }

  static void memmove(long to, long from, long bytes) {
    call(MEMMOVE, to, from, bytes);
  }

  private static long call(MethodHandle function, long first, long second) {
    try {
      return (long) function.invokeExact(first, second);
    } catch (Throwable thrown) {
      throw unchecked(thrown);
    }
  }

  private static void call(MethodHandle function, long first, long second, long third) {
    try {
      long _ = (long) function.invokeExact(first, second, third);
    } catch (Throwable thrown) {
      throw unchecked(thrown);
    }
  }

  private static Error unchecked(Throwable thrown) {
    return thrown instanceof Error error ? error : new LinkageError("A call of C failed", thrown);
  }

  @SuppressWarnings("restricted")
  private static MethodHandle link(String name, FunctionDescriptor shape) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), shape);
  }
}
