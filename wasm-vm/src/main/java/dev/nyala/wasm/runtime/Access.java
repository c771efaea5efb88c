package dev.nyala.wasm.runtime;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Loads and stores at an unsigned address plus an offset. Narrow loads extend the sign. */
public final class Access {
  private static final VarHandle SHORTS = view(short[].class);
  private static final VarHandle INTS = view(int[].class);
  private static final VarHandle LONGS = view(long[].class);

  private Access() {}

  public static int load1(int address, int offset, LinearMemory memory) {
    return memory.array()[index(address, offset, memory.size() - 1)];
  }

  public static int load2(int address, int offset, LinearMemory memory) {
    return (short) SHORTS.get(memory.array(), index(address, offset, memory.size() - 2));
  }

  public static int load4(int address, int offset, LinearMemory memory) {
    return (int) INTS.get(memory.array(), index(address, offset, memory.size() - 4));
  }

  public static long load8(int address, int offset, LinearMemory memory) {
    return (long) LONGS.get(memory.array(), index(address, offset, memory.size() - 8));
  }

  public static void store1(int address, int value, int offset, LinearMemory memory) {
    memory.array()[index(address, offset, memory.size() - 1)] = (byte) value;
  }

  public static void store2(int address, int value, int offset, LinearMemory memory) {
    SHORTS.set(memory.array(), index(address, offset, memory.size() - 2), (short) value);
  }

  public static void store4(int address, int value, int offset, LinearMemory memory) {
    INTS.set(memory.array(), index(address, offset, memory.size() - 4), value);
  }

  public static void store8(int address, long value, int offset, LinearMemory memory) {
    LONGS.set(memory.array(), index(address, offset, memory.size() - 8), value);
  }

  private static int index(int address, int offset, int last) {
    if ((address & 0xffff_ffffL) + offset > last) {
      throw outOfBounds();
    }
    return address + offset;
  }

  static Trap outOfBounds() {
    return new Trap(Trap.Kind.MEMORY_ACCESS);
  }

  private static VarHandle view(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.LITTLE_ENDIAN);
  }
}
