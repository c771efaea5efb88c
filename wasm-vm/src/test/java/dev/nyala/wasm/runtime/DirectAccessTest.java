package dev.nyala.wasm.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DirectAccessTest {
  private static final int PAGES_MAX = 65_536;
  private static final int END = LinearMemory.PAGE_BYTES;
  private static final int[] PLACES = {
    0, 1, 7, END - 9, END - 8, END - 7, END - 4, END - 3, END - 2, END - 1, END, Integer.MAX_VALUE
  };

  @Test
  void theTwinReadsWritesAndTrapsAsAccessDoes() throws ReflectiveOperationException {
    assertThat(DirectAccess.fastest()).as("jvm.options exports Unsafe").isNotEqualTo(Access.class);
    LinearMemory plain = randomMemory();
    LinearMemory direct = randomMemory();
    for (Method twin : DirectAccess.fastest().getDeclaredMethods()) {
      Method original = Access.class.getMethod(twin.getName(), twin.getParameterTypes());
      for (int place : PLACES) {
        for (int address : new int[] {place, ~place}) {
          for (int offset : PLACES) {
            assertThat(outcome(twin, address, offset, direct))
                .as("%s at %d + %d", twin.getName(), address, offset)
                .isEqualTo(outcome(original, address, offset, plain));
          }
        }
      }
      assertThat(direct.read(0, END)).isEqualTo(plain.read(0, END));
    }
  }

  @Test
  void allOfFourGibibytesCanBeReachedAndTakeNoHeap() throws ReflectiveOperationException {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    var memory = new LinearMemory();
    memory.reset(1, PAGES_MAX);
    memory.putInt(8, 42);
    long allocated = threads.getCurrentThreadAllocatedBytes();
    assertThat(memory.grow(PAGES_MAX - 1)).isEqualTo(1);
    assertThat(threads.getCurrentThreadAllocatedBytes() - allocated).isLessThan(16 << 20);
    assertThat(memory.grow(1)).isEqualTo(-1);

    memory.copy(-4, 8, 4);
    assertThat(Access.load4(Integer.MIN_VALUE, Integer.MAX_VALUE - 3, memory)).isEqualTo(42);
    assertThat(
            DirectAccess.fastest()
                .getMethod("load4", int.class, int.class, LinearMemory.class)
                .invoke(null, 0, -4, memory))
        .isEqualTo(42);
    assertThat(memory.compare(-8, 0, 8)).isEqualTo(1);
    assertThat(memory.stringLength(-4)).isEqualTo(1);
    assertThatThrownBy(() -> memory.getInt(-3)).isInstanceOf(Trap.class);
    assertThatThrownBy(() -> Access.load1(-1, 1, memory)).isInstanceOf(Trap.class);
  }

  private static LinearMemory randomMemory() {
    var memory = new LinearMemory();
    memory.reset(1, 1);
    var content = new byte[END];
    new Random(1).nextBytes(content);
    memory.write(0, content);
    return memory;
  }

  private static Object outcome(Method access, int address, int offset, LinearMemory memory)
      throws IllegalAccessException {
    try {
      return access.getParameterCount() == 3
          ? access.invoke(null, address, offset, memory)
          : access.invoke(null, address, 0x89abcdef ^ address, offset, memory);
    } catch (InvocationTargetException thrown) {
      assertThat(thrown.getCause()).isInstanceOf(Trap.class);
      return "trap";
    }
  }
}
