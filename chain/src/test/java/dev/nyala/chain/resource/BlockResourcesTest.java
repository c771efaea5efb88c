package dev.nyala.chain.resource;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.NOW;
import static dev.nyala.chain.TestState.grantBandwidth;
import static dev.nyala.chain.TestState.setParameter;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestState;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.genesis.ChainParameter;
import java.util.List;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

/** A block holds 200,000 us and 1 MiB, and its target is a tenth of that. */
class BlockResourcesTest {
  private static final long BLOCK_CPU = 200_000;
  private static final long BLOCK_NET = 1 << 20;

  private final StateLayer state = TestState.create();

  @Test
  void aTransactionMayUseTheLeastThatAnyOfItsPayersHas() {
    grantBandwidth(state, ALICE, 700, 300);
    grantBandwidth(state, BOB, 500, 900);
    assertThat(block().payerLimits(state, List.of(ALICE, BOB, CAROL), Greylist.NONE))
        .isEqualTo(new PayerLimits(300, 500, false, false));
    assertThat(block().payerLimits(state, List.of(CAROL), Greylist.NONE))
        .isEqualTo(PayerLimits.UNLIMITED);
  }

  @Test
  void aGreylistedPayerGetsNothingOfWhatAnIdleChainLends() {
    grantBandwidth(state, ALICE, 700, 300);
    grantBandwidth(state, BOB, 700, 300);
    TestState.expandBandwidth(state, 10);
    var greylist = new Greylist(Set.of(ALICE), 1_000);
    assertThat(block().payerLimits(state, List.of(ALICE, BOB), greylist))
        .isEqualTo(new PayerLimits(300, 700, true, true));
    assertThat(block().payerLimits(state, List.of(BOB), greylist))
        .isEqualTo(new PayerLimits(3_000, 7_000, false, false));
  }

  @Test
  void eachPayerIsChargedInFull() {
    block().charge(state, List.of(ALICE, BOB), 100, 40);
    for (Name payer : List.of(ALICE, BOB)) {
      ResourceUsageRow usage = ResourceLimits.usageOf(state, payer);
      assertThat(usage.cpuUsage().consumed()).isEqualTo(100);
      assertThat(usage.netUsage().consumed()).isEqualTo(40);
    }
  }

  @Test
  void aPayerMayUseAllItsShareAndNoMore() {
    grantBandwidth(state, ALICE, 700, 300);
    List<Name> alice = List.of(ALICE);
    block().charge(state, alice, 700, 300);
    assertRefused(ErrorCode.TX_CPU_USAGE_EXCEEDED, () -> block().charge(state, alice, 1, 0));
    assertRefused(ErrorCode.TX_NET_USAGE_EXCEEDED, () -> block().charge(state, alice, 0, 1));
  }

  @Test
  void aBlockMayBeFilledAndNoMore() {
    BlockResources block = block().plus(BLOCK_CPU - 30, BLOCK_NET - 20).plus(20, 15);
    List<Name> alice = List.of(ALICE);
    block.charge(state, alice, 10, 5);
    assertRefused(ErrorCode.BLOCK_RESOURCE_EXHAUSTED, () -> block.charge(state, alice, 11, 5));
    assertRefused(ErrorCode.BLOCK_RESOURCE_EXHAUSTED, () -> block.charge(state, alice, 10, 6));
    assertThat(block.plus(10, 5).netLeft()).isZero();
  }

  @Test
  void aBlockMaximumOf64BitsIsNoNegativeRoom() {
    setParameter(state, ChainParameter.MAX_BLOCK_NET_USAGE, -1);
    block().finish(state, 2);
    assertThat(block().netLeft()).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void storedUsageCountsUntilTheBlockIsFinished() {
    block().plus(100, 40).store(state);
    assertThat(block().cpuLeft()).isEqualTo(BLOCK_CPU - 100);
    assertThat(block().netLeft()).isEqualTo(BLOCK_NET - 40);
    block().finish(state, 2);
    assertThat(block().cpuLeft()).isEqualTo(BLOCK_CPU);
  }

  @Test
  void theTotalWeightsFollowAtTheEndOfTheBlockAndLeaveOutTheUnlimited() {
    var _ = ResourceLimits.setLimits(state, ALICE, 1, 20, 300);
    var _ = ResourceLimits.setLimits(state, BOB, 4, 50, 600);
    assertThat(totals()).containsExactly(0L, 0L, 0L);
    block().finish(state, 2);
    assertThat(totals()).containsExactly(5L, 70L, 900L);

    var _ = ResourceLimits.setLimits(state, ALICE, -1, 10, -1);
    block().finish(state, 3);
    assertThat(totals()).containsExactly(4L, 60L, 600L);
    ResourceLimitsRow settled = ResourceLimits.limitsOf(state, ALICE);
    assertThat(settled.pending()).isFalse();
    assertThat(settled.netWeight()).isEqualTo(10);
  }

  @Test
  void capacityGrowsAtTheTargetAndShrinksAboveIt() {
    TestState.expandBandwidth(state, 2);
    long netTarget = BLOCK_NET / 10;
    // One block's usage counts for a 120th of the average.
    block().plus(120 * BLOCK_CPU / 10, 120 * netTarget + 1).finish(state, 2);
    ResourceStateRow totals = ResourceLimits.totals(state);
    assertThat(totals.virtualCpuLimit()).isEqualTo(2 * BLOCK_CPU * 1_000 / 999);
    assertThat(totals.virtualNetLimit()).isEqualTo(2 * BLOCK_NET * 99 / 100);
  }

  @Property(seed = "1", tries = 50)
  void capacityStaysBetweenOneAndAThousandBlocks(
      @ForAll @LongRange(min = 1, max = 1_000) long factor,
      @ForAll @LongRange(max = 120 * BLOCK_CPU) long used) {
    StateLayer chain = TestState.create();
    TestState.expandBandwidth(chain, factor);
    BlockResources.of(chain, NOW).plus(used, 0).finish(chain, 2);
    assertThat(ResourceLimits.totals(chain).virtualCpuLimit())
        .isBetween(BLOCK_CPU, 1_000 * BLOCK_CPU);
  }

  @Test
  void aNewBlockMaximumHoldsFromTheNextBlock() {
    setParameter(state, ChainParameter.MAX_BLOCK_CPU_USAGE, 300_000);
    assertThat(block().cpuLeft()).isEqualTo(BLOCK_CPU);
    block().finish(state, 2);
    assertThat(block().cpuLeft()).isEqualTo(300_000);
    assertThat(ResourceLimits.totals(state).virtualCpuLimit()).isEqualTo(300_000);
  }

  private BlockResources block() {
    return BlockResources.of(state, NOW);
  }

  private List<Long> totals() {
    ResourceStateRow row = ResourceLimits.totals(state);
    return List.of(row.totalRamBytes(), row.totalNetWeight(), row.totalCpuWeight());
  }
}
