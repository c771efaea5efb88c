package dev.nyala.chain.resource;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.NOW;
import static dev.nyala.chain.TestState.grantBandwidth;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestState;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResourceLimitsTest {
  private final WritableState state = TestState.create();

  @Test
  void aNewAccountHasNoLimits() {
    ResourceLimits.addRamUsage(state, ALICE, 1L << 40);
    ResourceLimits.verifyRamUsage(state, ALICE);
    assertThat(ResourceLimits.limitsOf(state, ALICE).ramBytes()).isEqualTo(-1);
    assertThat(ResourceLimits.cpuOf(state, ALICE, 1, NOW).max()).isEqualTo(-1);
  }

  @Test
  void newLimitsHoldAtOnceAndTheLastOfABlockCounts() {
    var _ = ResourceLimits.setLimits(state, ALICE, 1, 2, 3);
    var _ = ResourceLimits.setLimits(state, ALICE, 4, 5, 6);
    ResourceLimitsRow limits = ResourceLimits.limitsOf(state, ALICE);
    assertThat(List.of(limits.ramBytes(), limits.netWeight(), limits.cpuWeight()))
        .containsExactly(4L, 5L, 6L);
  }

  @ParameterizedTest
  @CsvSource({
    "-1, 9, true",
    "9, 8, true",
    "9, 0, true",
    "9, 9, false",
    "0, 9, false",
    "9, -1, false"
  })
  void usageMustBeCheckedAgainOnlyIfTheRamLimitFell(long before, long after, boolean fell) {
    var _ = ResourceLimits.setLimits(state, ALICE, before, -1, -1);
    assertThat(ResourceLimits.setLimits(state, ALICE, after, -1, -1)).isEqualTo(fell);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 100})
  void anAccountMayUseAllItsRamAndNotAByteMore(long limit) {
    var _ = ResourceLimits.setLimits(state, ALICE, limit, -1, -1);
    ResourceLimits.addRamUsage(state, ALICE, limit);
    ResourceLimits.verifyRamUsage(state, ALICE);
    ResourceLimits.addRamUsage(state, ALICE, 1);
    assertRefused(ErrorCode.RAM_USAGE_EXCEEDED, () -> ResourceLimits.verifyRamUsage(state, ALICE));
  }

  @Test
  void ramUsageDoesNotWrapAround() {
    ResourceLimits.addRamUsage(state, ALICE, 10);
    assertRefused(ErrorCode.TRANSACTION, () -> ResourceLimits.addRamUsage(state, ALICE, -11));
    ResourceLimits.addRamUsage(state, ALICE, -4);
    assertThat(ResourceLimits.ramUsage(state, ALICE)).isEqualTo(6);
    ResourceLimits.addRamUsage(state, ALICE, Long.MAX_VALUE);
    assertRefused(
        ErrorCode.TRANSACTION, () -> ResourceLimits.addRamUsage(state, ALICE, Long.MAX_VALUE));
  }

  @Test
  void anAccountThatDoesNotExistCanBeChargedNothing() {
    Name nobody = Name.of("nobody");
    ResourceLimits.addRamUsage(state, nobody, 0);
    assertRefused(ErrorCode.STD, () -> ResourceLimits.addRamUsage(state, nobody, 1));
    assertRefused(ErrorCode.STD, () -> ResourceLimits.limitsOf(state, nobody));
  }

  @Test
  void cpuAndNetAreReportedApart() {
    grantBandwidth(state, ALICE, 700, 900);
    assertThat(ResourceLimits.cpuOf(state, ALICE, 1, NOW).max()).isEqualTo(700);
    assertThat(ResourceLimits.netOf(state, ALICE, 1, NOW).max()).isEqualTo(900);
  }

  @Test
  void aGreylistsLimitIsFromOneToAThousand() {
    assertThat(new Greylist(Set.of(), 1).limitFor(ALICE)).isEqualTo(1);
    assertThat(new Greylist(Set.of(), 1_000).limitFor(ALICE)).isEqualTo(1_000);
    assertRefused(ErrorCode.MISC, () -> new Greylist(Set.of(), 0));
    assertRefused(ErrorCode.MISC, () -> new Greylist(Set.of(), 1_001));
  }
}
