package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.lmdb.LmdbStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseTest {
  private static final byte[] NOTE = {7};
  private static final Database.Limits SMALL = new Database.Limits(20_000, 20_000, 40_000);

  private final MemoryStore store = new MemoryStore();
  private final List<Runnable> background = new ArrayList<>();
  private final Database database = Database.open(Item.SCHEMA, store, background::add, SMALL);

  @Test
  void aCheckpointFreesTheChangesThatItSaved() {
    StateRoot saved = withRows(database.checkpointRoot(), 0, 100);
    StateRoot head = withRows(saved, 100, 101);
    var _ = database.checkpoint(saved, NOTE);
    background.forEach(Runnable::run);

    List<Change> kept = new ArrayList<>();
    database.newLayer(head).seal().overlay().tree(ITEMS).forEach(kept::add);
    assertThat(kept).extracting(Change::key).containsExactly(Key.of(100));
  }

  @Test
  void aSpillTakesChangesOffTheHeapAndForgetsKeysThatCameAndWent() {
    StateRoot inside = withRows(database.checkpointRoot(), 0, 400);
    StateRoot spilled;
    try (StateLayer layer = database.newLayer(inside)) {
      LongStream.range(1, 400).forEach(name -> layer.removeKey(ITEMS, Key.of(name)));
      spilled = layer.seal();
    }
    StateRoot head = withRows(spilled, 400, 401);
    assertThat(database.isSpillDue(head)).isTrue();
    CompletableFuture<?> done = database.spill(spilled);
    assertThat(database.roomAfter(head)).isNotDone();
    background.forEach(Runnable::run);
    assertThat(done).isCompleted();

    assertThat(database.isSpillDue(head)).isFalse();
    Changes changes = database.newLayer(head).seal().overlay().tree(ITEMS);
    assertThat(keysOf(changes)).containsExactly(Key.of(0), Key.of(400));
    assertThat(keysOf(LayeredChanges.inHeap(changes))).containsExactly(Key.of(400));

    assertThatThrownBy(() -> database.checkpoint(inside, NOTE))
        .isInstanceOf(StaleRootException.class);
    var _ = database.checkpoint(head, NOTE);
    assertThat(database.isLagging()).as("what is on disk holds no writer up").isFalse();
  }

  private static List<Key> keysOf(Changes changes) {
    var keys = new ArrayList<Key>();
    changes.forEach(change -> keys.add(change.key()));
    return keys;
  }

  @Test
  void theWriterIsToldToWaitWhileCheckpointsLag() {
    StateRoot root = withRows(database.checkpointRoot(), 0, 1);
    assertThat(database.isCheckpointDue(root)).isFalse();
    root = withRows(root, 1, 200);
    assertThat(database.isCheckpointDue(root)).isTrue();

    CompletableFuture<?> done = database.checkpoint(root, NOTE);
    assertThat(database.isCheckpointDue(root)).isFalse();
    assertThat(database.isLagging()).isTrue();
    assertThat(database.checkpointsDone()).isNotDone();

    background.forEach(Runnable::run);
    assertThat(database.isLagging()).isFalse();
    assertThat(done).isCompleted();
  }

  @Test
  void aFailedCheckpointSavesNothingAndStopsTheWriter() {
    StateRoot root = withRows(database.checkpointRoot(), 0, 3);
    Runnable failingSync =
        () -> {
          throw new StoreException("disk full");
        };
    CompletableFuture<?> done = database.checkpoint(root, NOTE, failingSync);
    background.forEach(Runnable::run);

    assertThat(done).isCompletedExceptionally();
    assertThat(database.checkpointMetadata()).isNull();
    assertThatThrownBy(() -> database.newLayer(root)).hasMessageContaining("disk full");
  }

  @Test
  void aCheckpointOnAnotherForkIsRefused() {
    StateRoot left = withRows(database.checkpointRoot(), 0, 1);
    StateRoot right = withRows(withRows(database.checkpointRoot(), 1, 2), 2, 3);
    var _ = database.checkpoint(left, NOTE);
    assertThatThrownBy(() -> database.checkpoint(right, NOTE).join())
        .isInstanceOf(StaleRootException.class);
  }

  @Test
  void theWorkingSetStaysWithinItsBudget() {
    WorkingSet workingSet = new WorkingSet(Item.SCHEMA, 100_000);
    for (int i = 0; i < 50_000; i++) {
      workingSet.trim();
      workingSet.add(ITEMS, Key.of(i), new Item(i, i, 0, 0));
      workingSet.find(ITEMS, Key.of(i));
    }
    assertThat(workingSet.weight()).isLessThan(120_000);
  }

  @Test
  void emptyingASavedQueueReadsEachRowAboutOnce() {
    AtomicInteger searches = new AtomicInteger();
    Database counted =
        Database.open(Item.SCHEMA, new CountingStore(store, searches), Runnable::run, SMALL);
    counted.checkpoint(withRows(counted, 1_000), NOTE).join();
    StateLayer layer = counted.newLayer(counted.checkpointRoot());
    for (Item row; (row = layer.first(ITEMS, KeyRange.ALL)) != null; ) {
      layer.remove(ITEMS, row);
    }
    assertThat(searches.get()).isBetween(1_000, 3_000);
  }

  @Test
  void removedRowsArePassedOnceWhateverElseIsSearched() {
    AtomicInteger searches = new AtomicInteger();
    Database counted =
        Database.open(Item.SCHEMA, new CountingStore(store, searches), Runnable::run, SMALL);
    counted.checkpoint(withRows(counted, 1_000), NOTE).join();
    StateLayer layer = counted.newLayer(counted.checkpointRoot());
    for (int name = 999; name >= 0; name--) {
      layer.removeKey(ITEMS, Key.of(name));
      assertThat(layer.first(ITEMS, KeyRange.ALL.from(Key.of(name)).below(Key.of(1_000)))).isNull();
    }
    assertThat(searches.get()).isLessThan(3_000);

    for (long name = 2_000; name < 40_000; name += 2) {
      layer.first(ITEMS, KeyRange.prefix(Key.of(name)));
    }
    searches.set(0);
    assertThat(layer.first(ITEMS, KeyRange.ALL)).isNull();
    assertThat(searches.get()).isLessThan(3);
  }

  @Test
  void readersOnOtherThreadsSeeWholeBlocksWhileCheckpointsMove(@TempDir Path folder) {
    try (ExecutorService threads = Executors.newCachedThreadPool();
        Database shared = Database.open(Item.SCHEMA, lmdb(folder), threads, SMALL)) {
      AtomicReference<StateRoot> head = new AtomicReference<>(shared.checkpointRoot());
      var reader = CompletableFuture.runAsync(() -> readUntil(300, shared, head), threads);
      for (int block = 1; block <= 300; block++) {
        StateLayer layer = shared.newLayer(head.get());
        Item.add(layer, block, 0);
        head.set(layer.seal());
        var _ = shared.checkpoint(head.get(), NOTE);
      }
      reader.join();
    }
  }

  @Test
  void aStateWithOtherTablesOrAnotherFormatIsRefused() {
    var _ = database.checkpoint(database.checkpointRoot(), NOTE);
    database.close();
    Schema.Builder other = Schema.builder();
    Table<Item> items = other.table("item", Item.CODEC, item -> Key.of(item.name()));
    other.index(items, "payload", item -> Key.of(item.payload(), item.id()));
    assertThatThrownBy(() -> Database.open(other.build(), store, Runnable::run))
        .hasMessageContaining("other tables");

    store.openSpaces(List.of("(checkpoint)"));
    try (CheckpointStore.Batch batch = store.begin()) {
      batch.put(0, Key.ofBytes(new byte[] {'f', 'o', 'r', 'm', 'a', 't'}), Key.of(2).toBytes());
      batch.commit();
    }
    assertThatThrownBy(() -> Database.open(Item.SCHEMA, store, Runnable::run))
        .hasMessageContaining("format version 2");
  }

  @Test
  void opensAFolderOfFormatVersion1(@TempDir Path folder) throws IOException {
    try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("state-v1.mdb.gz"))) {
      Files.copy(in, folder.resolve("data.mdb"));
    }
    try (Database old = Database.open(Item.SCHEMA, lmdb(folder), Runnable::run);
        StateView view = old.view(old.checkpointRoot())) {
      assertThat(old.checkpointMetadata()).isEqualTo(NOTE);
      assertThat(view.nextId(ITEMS)).isEqualTo(2);
      assertThat(view.all(Item.BY_LONG_KEY))
          .containsExactly(new Item(1, 20, 5, 2), new Item(0, 10, 0, 1));
      old.build(Item.BY_TERM, () -> {});
      try (StateView indexed = old.view(old.checkpointRoot())) {
        assertThat(indexed.holding(Item.BY_TERM, Set.of(2L)))
            .containsExactly(new InvertedIndex.Hit<>(2, new Item(1, 20, 5, 2)));
      }
    }
  }

  private static void readUntil(long last, Database shared, AtomicReference<StateRoot> head) {
    for (long seen = 0; seen < last; ) {
      try (StateView view = shared.tryView(head.get())) {
        if (view != null) {
          seen = view.root().revision();
          assertThat(view.all(ITEMS)).hasSize((int) seen);
        }
      }
    }
  }

  private static CheckpointStore lmdb(Path folder) {
    return LmdbStore.openTemporary(folder);
  }

  private static StateRoot withRows(Database empty, int count) {
    StateLayer layer = empty.newLayer(empty.checkpointRoot());
    for (int name = 0; name < count; name++) {
      Item.add(layer, name, 0);
    }
    return layer.seal();
  }

  private StateRoot withRows(StateRoot parent, int from, int to) {
    StateLayer layer = database.newLayer(parent);
    for (int name = from; name < to; name++) {
      Item.add(layer, name, 0);
    }
    return layer.seal();
  }
}
