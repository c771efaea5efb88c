package dev.nyala.wasm.runtime;

import static dev.nyala.wasm.LinearMemory.INT;
import static dev.nyala.wasm.LinearMemory.LONG;
import static dev.nyala.wasm.LinearMemory.SHORT;
import static dev.nyala.wasm.NativeBlock.ADDRESS_SPACE;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;

/** Loads and stores at an address plus an offset, both unsigned. Narrow loads extend the sign. */
public final class Access {
  private Access() {}

  public static int load1(int address, int offset, LinearMemory memory) {
    return ADDRESS_SPACE.get(JAVA_BYTE, locate(address, offset, 1, memory));
  }

  public static int load2(int address, int offset, LinearMemory memory) {
    return ADDRESS_SPACE.get(SHORT, locate(address, offset, 2, memory));
  }

  public static int load4(int address, int offset, LinearMemory memory) {
    return ADDRESS_SPACE.get(INT, locate(address, offset, 4, memory));
  }

  public static long load8(int address, int offset, LinearMemory memory) {
    return ADDRESS_SPACE.get(LONG, locate(address, offset, 8, memory));
  }

  public static void store1(int address, int value, int offset, LinearMemory memory) {
    ADDRESS_SPACE.set(JAVA_BYTE, locate(address, offset, 1, memory), (byte) value);
  }

  public static void store2(int address, int value, int offset, LinearMemory memory) {
    ADDRESS_SPACE.set(SHORT, locate(address, offset, 2, memory), (short) value);
  }

  public static void store4(int address, int value, int offset, LinearMemory memory) {
    ADDRESS_SPACE.set(INT, locate(address, offset, 4, memory), value);
  }

  public static void store8(int address, long value, int offset, LinearMemory memory) {
    ADDRESS_SPACE.set(LONG, locate(address, offset, 8, memory), value);
  }

  private static long locate(int address, int offset, int width, LinearMemory memory) {
    long start = Integer.toUnsignedLong(address) + Integer.toUnsignedLong(offset);
    if (start + width > memory.size()) {
      throw outOfBounds();
    }
    return memory.base() + start;
  }

  static Trap outOfBounds() {
    return new Trap(Trap.Kind.MEMORY_ACCESS);
  }
}
