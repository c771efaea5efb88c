package dev.nyala.wasm.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.Trap;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DirectAccessTest {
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
