package dev.nyala.wasm.runtime;

import static dev.nyala.wasm.NativeBlock.ADDRESS_SPACE;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import dev.nyala.wasm.NativeBlock;

/**
 * A stack outside the heap, for the variables of frames that are too large for it. Even under the
 * default limits a function may have megabytes of operands. Here they cost nothing until they are
 * written.
 */
public final class Overflow {
  private final NativeBlock block = new NativeBlock();
  private long address;

  // The innermost frame, in variables from the bottom of the stack.
  private long start;
  private long end;

  Overflow() {}

  public static long load(Machine machine, int variable) {
    Overflow stack = machine.overflow;
    return stack.get(stack.start + variable);
  }

  public static void store(long value, Machine machine, int variable) {
    Overflow stack = machine.overflow;
    ADDRESS_SPACE.set(JAVA_LONG_UNALIGNED, stack.addressOf(stack.start + variable), value);
  }

  long get(long position) {
    return ADDRESS_SPACE.get(JAVA_LONG_UNALIGNED, addressOf(position));
  }

  /** The position of the innermost frame's first variable. */
  long start() {
    return start;
  }

  /** Opens a frame, whose first {@code zeroed} variables are cleared. */
  void open(int variables, int zeroed) {
    start = end;
    end += variables;
    address = block.reserve(end * Long.BYTES);
    ADDRESS_SPACE.asSlice(addressOf(start), (long) zeroed * Long.BYTES).fill((byte) 0);
  }

  /** Closes the innermost frame; the one below it starts at that position. */
  void close(long outerStart) {
    end = start;
    start = outerStart;
  }

  void clear() {
    start = 0;
    end = 0;
  }

  private long addressOf(long position) {
    return address + position * Long.BYTES;
  }
}
