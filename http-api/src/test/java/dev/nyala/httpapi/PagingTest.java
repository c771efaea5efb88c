package dev.nyala.httpapi;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PagingTest {
  private static final List<Integer> ROWS = IntStream.range(0, 1_500).boxed().toList();

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "the caller's limit holds, 3600, 7, , 7",
    "a page has at most 1000 rows, 3600, 5000, , 1000",
    "unless the operator lifts the time limit, , 1200, , 1200",
    "the operator's time limit spares 100 rows, 0, 500, , 100",
    "the caller's spares one, 3600, 500, 0, 1",
    "a limit of 0 gives none, 3600, 0, , 0"
  })
  void aPageEndsAtItsFirstLimit(
      String rule, Long maxSeconds, long limit, Long callersMillis, int size) {
    var paging = new Paging(maxSeconds == null ? null : Duration.ofSeconds(maxSeconds));
    assertThat(paging.take(ROWS, limit, Optional.ofNullable(callersMillis)))
        .as(rule)
        .isEqualTo(new Paging.Page<>(ROWS.subList(0, size), Optional.of(size)));
  }

  @Test
  void theLastPageHasNoNextRow() {
    assertThat(new Paging(null).take(ROWS, ROWS.size(), Optional.empty()).next()).isEmpty();
  }

  @Test
  void aPageOfLargeRowsEndsByItsBytesAndStillAdvances() {
    var paging = new Paging(null);
    List<Integer> rows = List.of(1, 2, 3, 4);

    assertThat(paging.take(rows, 10, Optional.empty(), _ -> Paging.MAX_BYTES / 2 + 1))
        .isEqualTo(new Paging.Page<>(List.of(1, 2), Optional.of(3)));
    assertThat(paging.take(rows, 10, Optional.empty(), _ -> 2L * Paging.MAX_BYTES))
        .isEqualTo(new Paging.Page<>(List.of(1), Optional.of(2)));
  }
}
