package dev.nyala.chain.block;

import static dev.nyala.chain.block.TrackRecord.PAID_MIN;
import static dev.nyala.chain.block.TrackRecord.PAUSE_MAX;
import static dev.nyala.chain.block.TrackRecord.PAUSE_MIN;
import static dev.nyala.chain.block.TrackRecord.SAMPLE;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TrackRecordTest {
  private final TrackRecord record = new TrackRecord();

  @Test
  void itGoesOnWhileEnoughPay() {
    assertThat(pauseAfter(PAID_MIN, SAMPLE)).isZero();
  }

  @Test
  void thePauseDoublesUpToItsLimitAndStartsOverAfterASuccess() {
    for (int pause = PAUSE_MIN; pause <= 2 * PAUSE_MAX; pause *= 2) {
      assertThat(pauseAfter(PAID_MIN - 1, SAMPLE)).isEqualTo(Math.min(pause, PAUSE_MAX));
    }
    assertThat(pauseAfter(SAMPLE, SAMPLE)).isZero();
    assertThat(pauseAfter(0, SAMPLE)).isEqualTo(PAUSE_MIN);
  }

  @Test
  void oneLargeBlockOfConflictsEarnsOnePause() {
    assertThat(pauseAfter(0, 10 * SAMPLE)).isEqualTo(PAUSE_MIN);
  }

  private int pauseAfter(int paid, int attempts) {
    for (int i = 0; i < attempts; i++) {
      record.note(i < paid);
    }
    int pause = 0;
    while (!record.admits()) {
      pause++;
    }
    return pause;
  }
}
