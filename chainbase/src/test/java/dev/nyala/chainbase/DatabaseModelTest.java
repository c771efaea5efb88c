package dev.nyala.chainbase;

import dev.nyala.chainbase.lmdb.LmdbStore;
import java.nio.file.Path;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random writes, undo, forks, views, spills, checkpoints and restarts. A repetition is its own
 * seed.
 */
class DatabaseModelTest {
  @RepeatedTest(20)
  void agreesWithASortedMapInMemory(RepetitionInfo repetition) {
    MemoryStore store = new MemoryStore();
    new RandomHistory(seed(repetition), () -> store).run(100);
  }

  @RepeatedTest(10)
  void agreesWithASortedMapOnLmdb(RepetitionInfo repetition, @TempDir Path folder) {
    new RandomHistory(~seed(repetition), () -> LmdbStore.openTemporary(folder)).run(100);
  }

  private static long seed(RepetitionInfo repetition) {
    return repetition.getCurrentRepetition() * 0x9E3779B97F4A7C15L;
  }
}
