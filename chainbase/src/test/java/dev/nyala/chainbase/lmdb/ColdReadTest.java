package dev.nyala.chainbase.lmdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Counts what reaches the disk when none of a store's file is in memory. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class ColdReadTest {
  private static final int PAGE = 4_096;
  private static final int SMALL = 0;
  private static final int LARGE = 1;
  private static final int HUGE = 2;
  private static final int SMALL_ROWS = 100_000;
  private static final int LARGE_ROWS = 3_000;

  @TempDir static Path folder;

  /** Pages read from the disk, and the times that the reader stopped to ask for one. */
  private record Cost(long pages, long faults) {}

  /** Later commits move the pages about, as checkpoints do. */
  @BeforeAll
  static void fillAndAge() {
    var random = new Random(1);
    try (LmdbStore store = open()) {
      for (int commit = 0; commit < 8; commit++) {
        try (Batch batch = store.begin()) {
          for (int i = 0; i < (commit == 0 ? SMALL_ROWS : 800); i++) {
            batch.put(SMALL, Key.of(commit == 0 ? i : random.nextInt(SMALL_ROWS)), new byte[100]);
          }
          for (int i = 0; commit == 0 && i < LARGE_ROWS; i++) {
            batch.put(LARGE, Key.of(i * 389L % LARGE_ROWS), new byte[3_000]);
          }
          batch.put(HUGE, Key.EMPTY, new byte[250 * PAGE]);
          batch.commit();
        }
      }
    }
  }

  @Test
  void aRowCostsOneOrTwoPages() throws Exception {
    var random = new Random(2);
    int reads = 200;
    Cost cost =
        cold(store -> random.ints(reads, 0, SMALL_ROWS).forEach(i -> store.get(SMALL, Key.of(i))));
    assertThat(cost.pages()).isBetween(reads / 2L, 2L * reads);
  }

  @Test
  void aShortScanReadsAtMostTwiceWhatItNeeds() throws Exception {
    int leaves = 10;
    Cost cost = cold(store -> scan(store, SMALL, leaves * PAGE / 120));
    assertThat(cost.pages()).isBetween((long) leaves, 2L * leaves + 4);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWholeScanHasItsPagesAskedForAheadAndNoOthers(boolean byTheWriter) throws Exception {
    long leaves = SMALL_ROWS * 120L / PAGE;
    Cost cost =
        cold(
            byTheWriter ? LmdbStore::begin : LmdbStore::snapshot,
            store -> scan(store, SMALL, SMALL_ROWS));
    assertThat(cost.pages()).isBetween(leaves * 9 / 10, leaves * 11 / 10);
    assertThat(cost.faults()).isLessThan(leaves / 20);
  }

  @Test
  void soHasAScanOfValuesWithPagesOfTheirOwn() throws Exception {
    Cost cost = cold(store -> scan(store, LARGE, LARGE_ROWS));
    assertThat(cost.pages()).isBetween((long) LARGE_ROWS, LARGE_ROWS * 11L / 10);
    assertThat(cost.faults()).isLessThan(LARGE_ROWS / 5);
  }

  @Test
  void aWalkOverKeysReadsNoValuesPages() throws Exception {
    Cost cost =
        cold(
            store -> {
              Key key = store.firstKey(LARGE, KeyRange.ALL);
              while (key != null) {
                key = store.firstKey(LARGE, KeyRange.ALL.above(key));
              }
            });
    assertThat(cost.pages()).isLessThan(LARGE_ROWS / 20);
  }

  @Test
  void aValueOfManyPagesIsAskedForAtOnce() throws Exception {
    Cost cost = cold(store -> store.get(HUGE, Key.EMPTY));
    assertThat(cost.pages()).isBetween(250L, 260L);
    assertThat(cost.faults()).isLessThan(10);
  }

  private static void scan(Snapshot store, int space, int rows) {
    KeyRange rest = KeyRange.ALL;
    for (int i = 0; i < rows; i++) {
      Entry entry = store.first(space, rest);
      assertThat(entry).isNotNull();
      rest = rest.above(entry.key());
    }
  }

  private static Cost cold(Consumer<Snapshot> reads) throws IOException, InterruptedException {
    return cold(LmdbStore::snapshot, reads);
  }

  private static Cost cold(Function<LmdbStore, Snapshot> reader, Consumer<Snapshot> reads)
      throws IOException, InterruptedException {
    // The first pass loads the classes, which may themselves be cold.
    try (LmdbStore store = open();
        Snapshot snapshot = reader.apply(store)) {
      reads.accept(snapshot);
    }
    String file = "if=" + folder.resolve("data.mdb");
    Process evict = new ProcessBuilder("dd", file, "iflag=nocache", "count=0").start();
    assumeTrue(evict.waitFor() == 0, "dd cannot drop a file from the page cache");
    try (LmdbStore store = open();
        Snapshot snapshot = reader.apply(store)) {
      Cost before = soFar();
      reads.accept(snapshot);
      Cost after = soFar();
      assumeTrue(after.pages() > before.pages(), "the temporary folder is not on a disk");
      return new Cost(after.pages() - before.pages(), after.faults() - before.faults());
    }
  }

  private static Cost soFar() throws IOException {
    Path thread = Path.of("/proc/thread-self");
    assumeTrue(Files.exists(thread.resolve("io")), "the kernel does not count reads");
    String io = Files.readString(thread.resolve("io"));
    long bytes = Long.parseLong(io.replaceAll("(?s).*\nread_bytes: (\\d+).*", "$1"));
    String stat = Files.readString(thread.resolve("stat"));
    String majorFaults = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1)[9];
    return new Cost(bytes / PAGE, Long.parseLong(majorFaults));
  }

  private static LmdbStore open() {
    LmdbStore store = LmdbStore.open(folder);
    store.openSpaces(List.of("small", "large", "huge"));
    return store;
  }
}
