package dev.nyala.httpapi.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TimeSplitTest {
  private final TimeSplit split = new TimeSplit();

  TimeSplitTest() {
    split.onBlock(new TimeSplit.Reading(1_000, 50, 0, 0, 0, 0), false, 10);
  }

  private static List<Long> sums(TimeSplit.Totals totals) {
    return Stream.of(totals.total, totals.idle, totals.other, totals.transients)
        .map(LongAdder::sum)
        .toList();
  }

  @Test
  void aProducedBlockIsItsTransactionsOtherWorkAndWaiting() {
    split.onBlock(new TimeSplit.Reading(1_500, 170, 100, 0, 3, 40), true, 460);
    assertThat(sums(split.produced)).containsExactly(460L, 340L, 20L, 3L);
    assertThat(sums(split.speculative)).containsExactly(40L, 40L, 0L, 0L);
  }

  @Test
  void applyingAReceivedBlockIsNoPartOfTheSpeculativeTime() {
    split.onBlock(new TimeSplit.Reading(1_500, 200, 0, 30, 2, 40), false, 100);
    assertThat(sums(split.speculative)).containsExactly(400L, 350L, 20L, 2L);
    assertThat(sums(split.produced)).containsOnly(0L);
  }
}
