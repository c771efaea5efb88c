package dev.nyala.wasm;

import static dev.nyala.wasm.LinearMemory.PAGE_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.nyala.wasm.runtime.Access;
import dev.nyala.wasm.runtime.DirectAccess;
import java.lang.management.ManagementFactory;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinearMemoryTest {
  private static final int PAGES_MAX = 65_536;

  private final LinearMemory memory = new LinearMemory();

  @Test
  void allOfFourGibibytesCanBeReachedAndTakeNoHeap() throws ReflectiveOperationException {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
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

  @Test
  void pagesThatAreTakenAwayAndGrownAgainAreZero() {
    memory.reset(3, 3);
    memory.fill(0, 3 * PAGE_BYTES, (byte) 7);
    memory.grow(-2);
    memory.grow(2);
    assertThat(memory.read(0, PAGE_BYTES)).containsOnly(7);
    assertThat(memory.read(PAGE_BYTES, 2 * PAGE_BYTES)).containsOnly(0);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 9, 63, 64, 511, 512, 20_000})
  void aCopyMayOverlapInEitherDirection(int length) {
    var expected = new byte[PAGE_BYTES];
    new Random(length).nextBytes(expected);
    memory.reset(1, 1);
    memory.write(0, expected);
    memory.copy(3, 8, length);
    memory.copy(30_005, 30_000, length);
    System.arraycopy(expected, 8, expected, 3, length);
    System.arraycopy(expected, 30_000, expected, 30_005, length);
    assertThat(memory.read(0, PAGE_BYTES)).isEqualTo(expected);
  }

  @Test
  void aStringThatRunsToTheEndTraps() {
    memory.reset(2, 2);
    memory.grow(-1);
    memory.fill(0, PAGE_BYTES, (byte) 1);
    assertThatThrownBy(() -> memory.stringLength(5)).isInstanceOf(Trap.class);
  }
}
