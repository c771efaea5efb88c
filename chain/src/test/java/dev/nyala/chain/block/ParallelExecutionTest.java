package dev.nyala.chain.block;

import static dev.nyala.chain.block.ParallelExecution.KEPT_MIN;
import static dev.nyala.chain.block.ParallelExecution.PAUSE_MAX;
import static dev.nyala.chain.block.ParallelExecution.PAUSE_MIN;
import static dev.nyala.chain.block.ParallelExecution.SAMPLE;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ParallelExecutionTest {
  private final ParallelExecution execution = new ParallelExecution(Runnable::run, 1);

  @Test
  void aSmallBlockOrALoneThreadIsSerial() {
    assertThat(execution.suits(3)).isFalse();
    assertThat(execution.suits(4)).isTrue();
    assertThat(ParallelExecution.none().suits(1_000)).isFalse();
  }

  @Test
  void itGoesOnWhileEnoughAreKept() {
    assertThat(pauseAfter(KEPT_MIN)).isZero();
    assertThat(execution.kept()).isEqualTo(KEPT_MIN);
    assertThat(execution.repeated()).isEqualTo(SAMPLE - KEPT_MIN);
  }

  @Test
  void thePauseDoublesUpToItsLimitAndStartsOverAfterASuccess() {
    for (int pause = PAUSE_MIN; pause <= 2 * PAUSE_MAX; pause *= 2) {
      assertThat(pauseAfter(KEPT_MIN - 1)).isEqualTo(Math.min(pause, PAUSE_MAX));
    }
    assertThat(pauseAfter(SAMPLE)).isZero();
    assertThat(pauseAfter(0)).isEqualTo(PAUSE_MIN);
  }

  private int pauseAfter(int kept) {
    for (int i = 0; i < SAMPLE; i++) {
      execution.note(i < kept);
    }
    int pause = 0;
    while (!execution.suits(8)) {
      pause += 8;
    }
    return pause;
  }
}
