package dev.nyala.p2p;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SharedBudgetTest {
  private final SharedBudget budget = new SharedBudget(3_200);

  @Test
  void greedyPeersStayWithinTheBudgetAndLeaveRoomForAnother() {
    long taken = 0;
    for (long peer = 1; peer <= 4; peer++) {
      for (; budget.isFairShare(peer, 10); taken += 10) {
        budget.take(peer, 10);
      }
    }
    assertThat(taken).isBetween(1_600L, 3_200L);
    assertThat(budget.isFairShare(5, 10)).isTrue();
  }

  @Test
  void anEmptyBudgetAdmitsAnythingAndAFullOneOnlyWhatIsSmall() {
    assertThat(budget.admits(10_000)).isTrue();
    budget.take(1, 10_000);
    assertThat(budget.admits(101)).isFalse();
    assertThat(budget.admits(100)).isTrue();
    budget.release(1, 10_000);
    assertThat(budget.admits(10_000)).isTrue();
  }

  @Test
  void onlyPeersThatHoldAPartOverdrawIt() {
    budget.take(1, 3_200);
    budget.take(2, 1);
    assertThat(budget.isOverdrawnBy(2)).isTrue();
    budget.release(2, 1);
    assertThat(budget.isOverdrawnBy(2)).isFalse();
    assertThat(budget.isOverdrawnBy(1)).isTrue();
  }
}
