package dev.nyala.chainbase;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PiecewiseBatchTest {
  @ParameterizedTest
  @CsvSource({"0, 100000, 32768", "1048576, 100, 8"})
  void noCommitHoldsMoreThanAPiece(int valueBytes, int entries, int perPiece) {
    var store = new MemoryStore();
    store.openSpaces(List.of("space"));
    byte[] value = new byte[valueBytes];
    try (var batch = new PiecewiseBatch(store)) {
      for (int i = 0; i < entries; i++) {
        batch.put(0, Key.of(i), value);
      }
      assertThat(committed(store)).isEqualTo(entries - entries % perPiece);
      batch.commit();
    }
    assertThat(committed(store)).isEqualTo(entries);
  }

  private static long committed(CheckpointStore store) {
    try (Snapshot snapshot = store.snapshot()) {
      CheckpointStore.Entry last = snapshot.last(0, KeyRange.ALL);
      return last == null ? 0 : last.key().word(0) + 1;
    }
  }
}
