package dev.nyala.protocol.abi;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class EffortTest {
  private static final Duration LIMIT = Duration.ofMillis(300);

  @Test
  void timeInWhichTheThreadStandsStillDoesNotCount() throws InterruptedException {
    var effort = new Effort(LIMIT);
    steps(effort, Effort.STEPS_PER_CHECK);
    Thread.sleep(LIMIT.plusMillis(1));
    assertThatCode(() -> steps(effort, Effort.STEPS_PER_CHECK)).doesNotThrowAnyException();
  }

  @Test
  void workThatGoesOnIsStopped() {
    assertThatThrownBy(() -> steps(new Effort(Duration.ofMillis(1)), Long.MAX_VALUE))
        .hasMessageContaining("abi-serializer-max-time-ms");
  }

  private static void steps(Effort effort, long count) {
    for (long i = 0; i < count; i++) {
      effort.step(0);
    }
  }
}
