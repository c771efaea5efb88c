package dev.nyala.chain.execution.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class IteratorNumbersTest {
  @Test
  void anEntryKeepsItsNumberUntilItIsRetired() {
    var random = new Random(1);
    var numbering = new IteratorNumbers(2);
    Map<List<Long>, Integer> model = new HashMap<>();
    for (int step = 0; step < 20_000; step++) {
      List<Long> entry = List.of(random.nextLong(2), random.nextLong(2 + step / 10));
      int expected = model.computeIfAbsent(entry, _ -> numbering.size());
      assertThat(numbering.numberOf(entry.get(0), entry.get(1))).isEqualTo(expected);
      assertThat(numbering.word(expected, 1)).isEqualTo(entry.get(1));
      if (random.nextInt(3) == 0) {
        numbering.retire(expected);
        model.remove(entry);
      }
    }
  }
}
