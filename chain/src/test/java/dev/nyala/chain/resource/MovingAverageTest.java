package dev.nyala.chain.resource;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.protocol.ErrorCode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MovingAverageTest {
  /** 30 units in period 5, over a window of 10. */
  private static final UsageAccumulator USED = new UsageAccumulator(5, 3_000_000, 30);

  @Test
  void usageIsSpreadOverTheWindowAndRoundedUp() {
    assertThat(MovingAverage.add(UsageAccumulator.ZERO, 30, 5, 10)).isEqualTo(USED);
    assertThat(MovingAverage.add(UsageAccumulator.ZERO, 1, 5, 3).valueEx()).isEqualTo(333_334);
  }

  @Test
  void usageWithinOnePeriodAddsUp() {
    assertThat(MovingAverage.add(USED, 20, 5, 10))
        .isEqualTo(new UsageAccumulator(5, 5_000_000, 50));
  }

  @ParameterizedTest
  @CsvSource({"5, 3000000", "6, 2700000", "14, 300000", "15, 0", "16, 0"})
  void usageFadesInAStraightLineOverTheWindow(long period, long left) {
    assertThat(MovingAverage.valueAt(USED, period, 10)).isEqualTo(left);
  }

  @Test
  void aNewPeriodStartsItsCountAtTheFadedAverage() {
    assertThat(MovingAverage.add(USED, 20, 7, 10))
        .isEqualTo(new UsageAccumulator(7, 2_400_000 + 2_000_000, 3 + 20));
  }

  @Test
  void timeCannotGoBack() {
    assertRefused(ErrorCode.RESOURCE_LIMIT, () -> MovingAverage.valueAt(USED, 4, 10));
  }

  @Test
  void usageTooLargeForTheFixedPointIsRefused() {
    assertRefused(
        ErrorCode.RATE_LIMITING_STATE_INCONSISTENT,
        () -> MovingAverage.add(UsageAccumulator.ZERO, 1L << 45, 5, 10));
  }
}
