package dev.nyala.feeds;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BackOffTest {
  @Test
  void thePauseDoublesUpToALimitHoweverLongTheOutage() {
    assertThat(
            IntStream.of(1, 2, 3, 4, 5, 64, Integer.MAX_VALUE)
                .mapToObj(Feed::backOff)
                .map(Duration::toSeconds))
        .containsExactly(1L, 2L, 4L, 8L, 15L, 15L, 15L);
  }
}
