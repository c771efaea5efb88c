package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.lmdb.LmdbStore;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BulkLoadTest {
  private static final byte[] NOTE = {7};
  private static final int ROWS = 1_000;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {0, 300, ROWS})
  void takesRowsInAnyOrderAndCommitsThemTogether(int inOrder) {
    Model model = new Model();
    try (Database database = open();
        BulkLoad load = database.bulkLoad()) {
      for (; model.nextId < ROWS; model.nextId++) {
        long id = load.nextId(ITEMS);
        Item row = new Item(id, id < inOrder ? 2 * id : 2 * (id * 387 % ROWS) + 1, id % 7, 1);
        load.insert(ITEMS, row);
        model.rows.put(row.name(), row);
      }
      assertThat(database.checkpointMetadata()).isNull();
      try (StateView view = database.view(load.commit(NOTE))) {
        model.checkAll(view);
      }
    }
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder("data.mdb", "data.size", "lock.mdb");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, ROWS / 2, ROWS - 1})
  void aDuplicateLeavesTheDatabaseEmptyAndUsable(int repeated) {
    try (Database database = open()) {
      try (BulkLoad load = database.bulkLoad()) {
        for (int name = 0; name < ROWS; name++) {
          load.insert(ITEMS, new Item(name, name, 0, 0));
        }
        load.insert(ITEMS, new Item(ROWS, repeated, 0, 0));
        assertThatThrownBy(() -> load.commit(NOTE)).isInstanceOf(DuplicateKeyException.class);
      }
      try (BulkLoad load = database.bulkLoad();
          StateView view = database.view(load.commit(NOTE))) {
        assertThat(view.all(ITEMS)).isEmpty();
      }
    }
  }

  @Test
  void runsMergeWithEntriesLargerThanAnyBuffer() {
    var random = new Random(1);
    var all = new ArrayList<Entry>();
    var merged = new ArrayList<Entry>();
    try (var file = new RunFile(new SortSpace(folder, 0))) {
      var runs = new ArrayList<RunFile.Run>();
      for (int run = 0; run < 5; run++) {
        var entries = new EntryBuffer();
        for (int size : List.of(0, 1, 4_090, 300_000, 70, 5_000)) {
          all.add(new Entry(Key.ofBytes(bytes(random, 9 + size % 999)), bytes(random, size)));
          entries.add(all.getLast().key(), all.getLast().value());
        }
        runs.add(file.write(entries));
      }
      file.merge(runs, merged::add);
    }
    all.sort(Comparator.comparing(Entry::key));
    assertThat(merged).map(Entry::key).isEqualTo(all.stream().map(Entry::key).toList());
    assertThat(merged)
        .zipSatisfy(all, (got, put) -> assertThat(got.value()).isEqualTo(put.value()));
  }

  @Test
  void aMergeHoldsOneLargeValueAtATime() {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    byte[] large = new byte[1 << 20];
    var allocated = new ArrayList<Long>();
    try (var file = new RunFile(new SortSpace(folder, 0))) {
      var runs = new ArrayList<RunFile.Run>();
      for (byte run = 0; run < 16; run++) {
        var entries = new EntryBuffer();
        entries.add(Key.ofBytes(new byte[] {run}), large);
        runs.add(file.write(entries));
      }
      long before = threads.getCurrentThreadAllocatedBytes();
      file.merge(runs, _ -> allocated.add(threads.getCurrentThreadAllocatedBytes() - before));
    }
    assertThat(allocated).hasSize(16);
    assertThat(allocated.getFirst()).isLessThan(4L * large.length);
  }

  @Test
  void keysThatSharePrefixesOrEndInZerosAreSorted() {
    var random = new Random(1);
    var keys = new ArrayList<Key>();
    var entries = new EntryBuffer();
    for (int i = 0; i < 5_000; i++) {
      byte[] key = new byte[random.nextInt(14)];
      for (int at = 0; at < key.length; at++) {
        key[at] = (byte) (random.nextInt(8) == 0 ? 0x7f + random.nextInt(2) : 0);
      }
      keys.add(Key.ofBytes(key));
      entries.add(keys.getLast(), NOTE);
    }
    entries.sort();
    var sorted = new ArrayList<Key>();
    entries.forEach(entry -> sorted.add(entry.key()));
    assertThat(sorted).isEqualTo(keys.stream().sorted().toList());
  }

  @Test
  void aSortedScanListsWhatTheIndexDoesAndCanBeGivenUp() {
    try (Database database = open();
        BulkLoad load = database.bulkLoad()) {
      for (long id = 0; id < ROWS; id++) {
        load.insert(ITEMS, new Item(id, id * 387 % ROWS, id % 7, 1));
      }
      try (StateView view = database.view(load.commit(NOTE))) {
        for (Index<Item> index : Item.SCHEMA.secondariesOf(ITEMS)) {
          var rows = new ArrayList<Item>();
          view.forAll(index, () -> {}, rows::add);
          assertThat(rows).isNotEmpty().containsExactlyElementsOf(view.all(index));
        }
        Runnable giveUp =
            () -> {
              throw new CancellationException();
            };
        assertThatThrownBy(() -> view.forAll(Item.BY_LONG_KEY, giveUp, _ -> {}))
            .isInstanceOf(CancellationException.class);
      }
    }
  }

  private static byte[] bytes(Random random, int size) {
    byte[] bytes = new byte[size];
    random.nextBytes(bytes);
    return bytes;
  }

  private Database open() {
    var small = new Database.Limits(20_000, 20_000, 40_000);
    return Database.open(Item.SCHEMA, LmdbStore.openTemporary(folder), Runnable::run, small);
  }
}
