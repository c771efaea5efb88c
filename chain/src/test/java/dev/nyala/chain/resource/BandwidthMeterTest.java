package dev.nyala.chain.resource;

import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ErrorCode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BandwidthMeterTest {
  private static final long NO_GREYLIST = ChainConstants.MAX_ELASTIC_MULTIPLIER;

  /** Blocks hold 100 and count as 500, so the window of 10 has 5,000 for a weight of 50. */
  private static final BandwidthMeter METER = new BandwidthMeter(10, 100, 500, 50);

  @Test
  void anAccountsShareOfTheWindowIsItsShareOfTheWeight() {
    assertThat(METER.available(3, NO_GREYLIST, UsageAccumulator.ZERO, 0)).isEqualTo(300);
  }

  @Test
  void aNegativeWeightOrAChainWithoutWeightsMeansNoLimit() {
    assertThat(METER.limits(0)).isTrue();
    assertThat(METER.limits(-1)).isFalse();
    assertThat(new BandwidthMeter(10, 100, 500, 0).limits(3)).isFalse();
    assertThat(METER.covers(-1, used(1_000_000))).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1, true, 60", "4, true, 240", "5, false, 300", "999, false, 300"})
  void aGreylistCapsHowFarTheShareHasGrown(long limit, boolean heldBack, long available) {
    assertThat(METER.isHeldBackBy(limit)).isEqualTo(heldBack);
    assertThat(METER.available(3, limit, UsageAccumulator.ZERO, 0)).isEqualTo(available);
  }

  @Test
  void theHighestGreylistLimitIsNone() {
    assertThat(new BandwidthMeter(10, 1, 5_000, 50).isHeldBackBy(NO_GREYLIST)).isFalse();
  }

  @Test
  void whatIsAvailableComesBackWithTimeAndIsNeverNegative() {
    assertThat(METER.available(3, NO_GREYLIST, used(400), 7)).isZero();
    assertThat(METER.available(3, NO_GREYLIST, used(400), 12)).isEqualTo(100);
  }

  @Test
  void aFractionOfAUnitCountsAgainstWhatIsAvailableButNotAgainstTheLimit() {
    var almostAll = new UsageAccumulator(7, 29_900_001, 0);
    assertThat(METER.available(3, NO_GREYLIST, almostAll, 7)).isZero();
    assertThat(METER.covers(3, new UsageAccumulator(7, 30_099_999, 0))).isTrue();
    assertThat(METER.covers(3, used(301))).isFalse();
  }

  @Test
  void theStandingGivesUsageBothAsItWasAndAsItHasFaded() {
    var then = new BlockTimestamp(7);
    assertThat(METER.standing(3, NO_GREYLIST, used(200), new BlockTimestamp(12)))
        .isEqualTo(new AccountBandwidth(200, 100, 300, then, 100));
    assertThat(METER.standing(3, NO_GREYLIST, used(200), new BlockTimestamp(6)).currentUsed())
        .isEqualTo(200);
    assertThat(METER.standing(-1, NO_GREYLIST, used(200), then))
        .isEqualTo(new AccountBandwidth(-1, -1, -1, then, -1));
  }

  @Test
  void aWindowThatHoldsMoreThan64BitsIsStillSharedExactly() {
    var huge = new BandwidthMeter(1 << 10, 1, 1L << 60, 1 << 20);
    assertThat(huge.available(3, NO_GREYLIST, UsageAccumulator.ZERO, 0)).isEqualTo(3L << 50);
    assertRefused(
        ErrorCode.RATE_LIMITING_STATE_INCONSISTENT,
        () -> huge.available(1 << 20, NO_GREYLIST, UsageAccumulator.ZERO, 0));
  }

  @Test
  void aShareOfExactly64BitsIsStillALimit() {
    var meter = new BandwidthMeter(2_000_000, 1, 1L << 62, 1_000_000);
    assertThat(meter.covers(1, new UsageAccumulator(0, 1L << 62, 0))).isTrue();
    assertThat(meter.covers(1, new UsageAccumulator(0, (1L << 62) + 1, 0))).isFalse();
  }

  /** All of it in block 7. */
  private static UsageAccumulator used(long units) {
    return MovingAverage.add(UsageAccumulator.ZERO, units, 7, 10);
  }
}
