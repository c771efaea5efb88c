package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.lmdb.LmdbStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a long view shows is checked by {@link DatabaseModelTest}; here, what it costs. */
class LongViewTest {
  private static final byte[] NOTE = {7};
  private static final int ROWS = 20_000;

  private final Random random = new Random(1);
  private Path folder;
  private Database database;

  @BeforeEach
  void fill(@TempDir Path parent) {
    folder = parent.resolve("state");
    database = Database.open(Item.SCHEMA, LmdbStore.openTemporary(folder), Runnable::run);
    try (BulkLoad load = database.bulkLoad()) {
      for (long id = 0; id < ROWS; id++) {
        load.insert(ITEMS, new Item(id, id, 0, 0));
      }
      var _ = load.commit(NOTE);
    }
    checkpoints(5);
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void theStoreDoesNotGrowUnderALongViewAsItDoesUnderAnOrdinaryOne() throws IOException {
    long before = database.sizeOnDisk();
    try (StateView _ = longView()) {
      checkpoints(40);
      assertThat(database.sizeOnDisk()).isLessThan(before * 21 / 20);
      assertThat(bytesInFolder()).isLessThan(before * 2);
    }
    assertThat(folder.toFile().list()).hasSize(3);
    try (StateView _ = database.view(database.checkpointRoot())) {
      checkpoints(40);
      assertThat(database.sizeOnDisk()).isGreaterThan(before * 4);
    }
  }

  @Test
  void aScanIsUndisturbedByCheckpointsOnAnotherThread() {
    try (StateView ordinary = database.view(database.checkpointRoot());
        StateView view = longView()) {
      var writing = CompletableFuture.runAsync(() -> checkpoints(40));
      do {
        Iterator<Item> expected = ordinary.all(ITEMS).iterator();
        view.all(ITEMS).forEach(row -> assertThat(row).isEqualTo(expected.next()));
        assertThat(expected).isExhausted();
        Iterator<Item> again = ordinary.all(ITEMS).iterator();
        for (EntryCursor row = view.stored(ITEMS, KeyRange.ALL); row.next(); ) {
          assertThat(Item.CODEC.decode(row.value())).isEqualTo(again.next());
        }
        assertThat(again).isExhausted();
      } while (!writing.isDone());
      writing.join();
    }
  }

  @Test
  void aFailureToSetRowsAsideEndsTheViewAndNotTheCheckpoints() {
    var store = new MemoryStore();
    var full = new StoreException("disk full");
    database.close();
    database = Database.open(Item.SCHEMA, new NoScratch(store, full), Runnable::run);
    try (StateView view = longView()) {
      StateLayer layer = database.newLayer(database.checkpointRoot());
      Item.add(layer, 1, 0);
      assertThat(database.checkpoint(layer.seal(), NOTE)).isCompleted();
      assertThatThrownBy(() -> view.get(ITEMS, Key.of(1))).hasCause(full);
    }
  }

  private StateView longView() {
    return requireNonNull(database.tryLongView(database.checkpointRoot()));
  }

  private void checkpoints(int count) {
    for (int checkpoint = 0; checkpoint < count; checkpoint++) {
      StateLayer layer = database.newLayer(database.checkpointRoot());
      for (int i = 0; i < 200; i++) {
        Item row = layer.require(ITEMS, Key.of(random.nextInt(ROWS)));
        layer.update(ITEMS, row.withPayload(row.payload() + 2));
      }
      database.checkpoint(layer.seal(), NOTE).join();
    }
  }

  private long bytesInFolder() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files
          .filter(file -> file.endsWith("data.mdb"))
          .mapToLong(f -> f.toFile().length())
          .sum();
    }
  }

  private record NoScratch(CheckpointStore store, StoreException failure)
      implements ForwardingStore {
    @Override
    public CheckpointStore scratch() {
      throw failure;
    }

    @Override
    public void close() {}
  }
}
