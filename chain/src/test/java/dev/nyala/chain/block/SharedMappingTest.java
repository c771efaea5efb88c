package dev.nyala.chain.block;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharedMappingTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, SharedMapping.CHUNK, 5 * SharedMapping.CHUNK + 1})
  void theResultsAreInOrderWhetherWorkersComeOrNot(int size) {
    List<Integer> items = IntStream.range(0, size).boxed().toList();
    List<String> expected = items.stream().map(String::valueOf).toList();
    assertThat(SharedMapping.map(items, String::valueOf, Workers.on(Runnable::run, 3)))
        .isEqualTo(expected);
    assertThat(SharedMapping.map(items, String::valueOf, Workers.on(_ -> {}, 3)))
        .isEqualTo(expected);
  }
}
