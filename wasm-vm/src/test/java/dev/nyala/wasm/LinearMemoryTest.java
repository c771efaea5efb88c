package dev.nyala.wasm;

import static dev.nyala.wasm.LinearMemory.PAGE_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinearMemoryTest {
  private final LinearMemory memory = new LinearMemory();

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
  @ValueSource(ints = {0, 1, 2, 3, 4, 7, 8, 9, 16, 17, 63, 64, 511, 512, 20_000})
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
