package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;
import static java.lang.Integer.toUnsignedLong;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.wasm.LinearMemory;

/** C's functions on memory. A destination must lie in memory even if nothing is written to it. */
public final class MemoryFunctions {
  private MemoryFunctions() {}

  @HostFunction(name = "memcpy", access = ANY)
  public static int copy(ActionContext context, int to, int from, int length) {
    // An overlap fails the action, so what this writes is then never seen.
    move(context, to, from, length);
    if (Math.abs(toUnsignedLong(to) - toUnsignedLong(from)) < toUnsignedLong(length)) {
      throw ErrorCode.OVERLAPPING_MEMORY_ERROR.because(
          "the ranges given to memcpy overlap; use memmove");
    }
    return to;
  }

  @CanIgnoreReturnValue
  @HostFunction(name = "memmove", access = ANY)
  public static int move(ActionContext context, int to, int from, int length) {
    LinearMemory memory = context.memory();
    memory.check(to, 1);
    memory.copy(to, from, length);
    return to;
  }

  @HostFunction(name = "memset", access = ANY)
  public static int fill(ActionContext context, int to, int value, int length) {
    LinearMemory memory = context.memory();
    memory.check(to, 1);
    memory.fill(to, length, (byte) value);
    return to;
  }

  @HostFunction(name = "memcmp", access = ANY)
  public static int compare(ActionContext context, int left, int right, int length) {
    return context.memory().compare(left, right, length);
  }
}
