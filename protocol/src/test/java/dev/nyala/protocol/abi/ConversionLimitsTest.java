package dev.nyala.protocol.abi;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class ConversionLimitsTest {
  private static final Duration LIMIT = Duration.ofMillis(300);

  @Test
  void timeInWhichTheThreadStandsStillDoesNotCount() throws InterruptedException {
    var limits = new ConversionLimits(LIMIT);
    steps(limits, ConversionLimits.STEPS_PER_CHECK);
    Thread.sleep(LIMIT.plusMillis(1));
    assertThatCode(() -> steps(limits, ConversionLimits.STEPS_PER_CHECK))
        .doesNotThrowAnyException();
  }

  @Test
  void workThatGoesOnIsStopped() {
    assertThatThrownBy(() -> steps(new ConversionLimits(Duration.ofMillis(1)), Long.MAX_VALUE))
        .hasMessageContaining("abi-serializer-max-time-ms");
  }

  private static void steps(ConversionLimits limits, long count) {
    for (long i = 0; i < count; i++) {
      limits.step(0);
    }
  }
}
