package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.BY_TERM;
import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Forks, spills and restarts are in {@link DatabaseModelTest}. */
class InvertedIndexTest {
  private static final byte[] NOTE = {7};

  private final MemoryStore store = new MemoryStore();
  private final AtomicInteger searches = new AtomicInteger();
  private Database database = open(Item.SCHEMA);

  @Test
  void onceBuiltItIsKeptCurrentAndARestartReadsNoRow() {
    save(0, 1_000, 1);
    assertThat(database.isBuilt(BY_TERM)).isFalse();
    database.build(BY_TERM, () -> {});
    database = open(Item.SCHEMA);
    save(1_000, 1_002, 2);

    searches.set(0);
    database = open(Item.SCHEMA);
    database.build(BY_TERM, () -> {});
    assertThat(searches).hasValue(0);
    assertThat(namesWith(2)).containsExactly(1_000L, 1_001L);
    assertThat(searches).hasValue(3);
  }

  @Test
  void aCheckpointRemovesTheTermsThatARowHasLost() {
    save(0, 100, 1);
    database.build(BY_TERM, () -> {});
    save(0, 100, 2);
    searches.set(0);
    assertThat(namesWith(1)).isEmpty();
    assertThat(searches).hasValue(1);
  }

  @Test
  void aBuildThatWasCutShortAfterSomeCommitsIsNotUsed() {
    int rows = 40_000;
    save(0, rows, 1);
    long size = store.size();
    var beats = new AtomicInteger();
    Runnable crash =
        () -> {
          if (beats.incrementAndGet() % 10_000 == 0 && store.size() > size) {
            throw new CancellationException();
          }
        };
    assertThatThrownBy(() -> database.build(BY_TERM, crash))
        .isInstanceOf(CancellationException.class);
    save(0, 1, 2);
    assertThat(database.isBuilt(BY_TERM)).isFalse();
    assertThatThrownBy(() -> namesWith(1)).isInstanceOf(IllegalStateException.class);

    database.build(BY_TERM, () -> {});
    searches.set(0);
    assertThat(namesWith(1)).hasSize(rows - 1);
    assertThat(searches).hasValue(rows);
  }

  @Test
  void aCheckpointByAProgramWithoutTheIndexMakesItStale() {
    Schema.Builder older = Schema.builder();
    Table<Item> items = older.table("item", Item.CODEC, item -> Key.of(item.name()));
    Schema without = older.build();
    InvertedIndex<Item> index = older.invertedIndex(items, "payload", row -> Set.of(row.payload()));
    Schema with = older.build();
    open(with).build(index, () -> {});
    assertThat(open(with).isBuilt(index)).isTrue();

    Database old = open(without);
    old.checkpoint(old.newLayer(old.checkpointRoot()).seal(), NOTE).join();
    assertThat(open(with).isBuilt(index)).isFalse();
  }

  private Database open(Schema schema) {
    var limits = new Database.Limits(1 << 20, 1 << 20, Long.MAX_VALUE);
    return Database.open(schema, new CountingStore(store, searches), Runnable::run, limits);
  }

  private void save(int from, int to, long payload) {
    StateLayer layer = database.newLayer(database.checkpointRoot());
    for (int name = from; name < to; name++) {
      Item old = layer.get(ITEMS, Key.of(name));
      if (old == null) {
        Item.add(layer, name, payload);
      } else {
        layer.update(ITEMS, old.withPayload(payload));
      }
    }
    database.checkpoint(layer.seal(), NOTE).join();
  }

  private List<Long> namesWith(long term) {
    try (StateView view = database.view(database.checkpointRoot())) {
      return view.holding(BY_TERM, Set.of(term)).map(hit -> hit.row().name()).toList();
    }
  }
}
