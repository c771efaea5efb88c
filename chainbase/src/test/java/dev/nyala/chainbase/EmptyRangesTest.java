package dev.nyala.chainbase;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EmptyRangesTest {
  private static final KeyRange LOW = KeyRange.ALL.below(Key.of(10));

  private final EmptyRanges gaps = new EmptyRanges();

  @BeforeEach
  void noteGap() {
    gaps.add(LOW, EmptyRanges.NO_REMOVAL);
  }

  @Test
  void gapsThatNoSearchUsesAreDropped() {
    write(1_000);

    assertThat(gaps.trimStart(LOW)).isEqualTo(LOW);
  }

  @Test
  void eachSearchRenewsThem() {
    for (int round = 0; round < 10; round++) {
      write(100);
      assertThat(gaps.trimStart(LOW)).isNull();
    }
  }

  @Test
  void thoseThatTookLongToFindAreKeptAsLong() {
    IntStream.range(0, 1_000).forEach(_ -> gaps.notePassed());
    write(1_000);

    assertThat(gaps.trimStart(LOW)).isNull();
  }

  private void write(int count) {
    IntStream.range(0, count).forEach(offset -> gaps.fill(Key.of(100 + offset)));
  }
}
