package dev.nyala.node;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HeapWatchTest {
  private final HeapWatch watch = new HeapWatch();
  private HeapWatch.Sample last = new HeapWatch.Sample(0, 0, 0);

  private boolean isStuckAfter(int seconds, int collectionsEach, int pausedMillisEach) {
    boolean stuck = watch.isStuck(last);
    for (int i = 0; i < seconds; i++) {
      last =
          new HeapWatch.Sample(
              last.millis() + 1_000,
              last.collections() + collectionsEach,
              last.pausedMillis() + pausedMillisEach);
      stuck = watch.isStuck(last);
    }
    return stuck;
  }

  @Test
  void aFullHeapIsStuckOnceTheCollectorHasTakenNearlyAllOfTenSeconds() {
    assertThat(isStuckAfter(60, 3, 800)).isFalse();
    assertThat(isStuckAfter(9, 3, 990)).isFalse();
    assertThat(isStuckAfter(1, 3, 990)).isTrue();
  }

  @Test
  void roomInTheHeapStartsTheCountAgain() {
    assertThat(isStuckAfter(9, 3, 990)).isFalse();
    assertThat(watch.isStuck(null)).isFalse();
    assertThat(isStuckAfter(9, 3, 990)).isFalse();
  }

  @Test
  void oneLongPauseIsNotEnough() {
    assertThat(watch.isStuck(last)).isFalse();
    assertThat(watch.isStuck(new HeapWatch.Sample(60_000, 1, 60_000))).isFalse();
  }
}
