package dev.nyala.chainbase;

import static dev.nyala.chainbase.Blob.BLOBS;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.lmdb.LmdbStore;
import java.nio.file.Path;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Running ahead must not get round the layer's bounds on time and memory. */
class OptimisticStateTest {
  private static final int ROWS = 200;
  private static final int ROWS_ON_HEAP = 100;

  private static final class AnyChangeConflicts implements ConflictRules {
    @Override
    public boolean isUsedInOrder(Table<?> table) {
      return false;
    }

    @Override
    public boolean hasCounters(Table<?> table) {
      return false;
    }

    @Override
    public boolean agree(Object read, Object current) {
      return read.equals(current);
    }

    @Override
    public boolean canRenumber(Table<?> table) {
      return false;
    }

    @Override
    public Table<?> sourceOfIds(Table<?> table) {
      return table;
    }

    @Override
    public <R> R renumber(R row, LongUnaryOperator finalId) {
      return row;
    }
  }

  private Database database;
  private StateLayer layer;

  @BeforeEach
  void open(@TempDir Path folder) {
    var limits = new Database.Limits(1 << 20, ROWS_ON_HEAP * Blob.SIZE, 1 << 20);
    database = Database.open(Blob.SCHEMA, LmdbStore.openTemporary(folder), Runnable::run, limits);
    StateLayer saved = database.newLayer(database.checkpointRoot());
    IntStream.range(0, ROWS).forEach(name -> saved.insert(BLOBS, Blob.of(name, name)));
    database.checkpoint(saved.seal(), new byte[0]).join();
    layer = database.newLayer(database.checkpointRoot());
  }

  @AfterEach
  void close() {
    layer.close();
    database.close();
  }

  @Test
  void rowsThatAreRemovedAheadStayOffTheHeap() {
    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      for (int name = 0; name < ROWS; name++) {
        var ahead = new OptimisticState(base, committed);
        ahead.removeKey(BLOBS, Key.of(name));
        requireNonNull(ahead.commit()).squash();
        committed.publish();
      }
    }

    assertThat(layer.writeLog().changes(BLOBS).removed())
        .hasSize(ROWS)
        .filteredOn(Blob::isOnHeap)
        .hasSizeLessThan(ROWS_ON_HEAP);
  }

  @Test
  void eachRemovedRowThatASearchPassesCountsAsAnOperation() {
    IntStream.range(1, ROWS - 1).forEach(name -> layer.removeKey(BLOBS, Key.of(name)));
    KeyRange afterFirst = KeyRange.ALL.above(Key.of(0));

    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      var ahead = new OptimisticState(base, committed);

      assertThat(ahead.firstKey(BLOBS, afterFirst)).isEqualTo(Key.of(ROWS - 1));
      assertThat(ahead.lastKey(BLOBS, KeyRange.ALL.below(Key.of(ROWS - 1)))).isEqualTo(Key.of(0));
      assertThatThrownBy(
              () -> IntStream.range(0, ROWS).forEach(_ -> ahead.firstKey(BLOBS, afterFirst)))
          .isInstanceOf(ConflictException.class);
    }
  }
}
