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
        var ahead = new OptimisticState(base, committed, name);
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
  void aForecastFollowsTheDraftsOfEarlierTransactions() {
    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      var reader = new OptimisticState(base, committed, 1);
      assertThat(reader.get(BLOBS, Key.of(7))).isNotNull();
      var later = new OptimisticState(base, committed, 2);
      later.removeKey(BLOBS, Key.of(7));
      assertThat(reader.dependsOn(later.share(null))).isTrue();
      assertThat(reader.forecast()).isEqualTo(Forecast.HOLDS);

      var first = new OptimisticState(base, committed, 0);
      first.removeKey(BLOBS, Key.of(7));
      assertThat(reader.dependsOn(first.share(null))).isTrue();
      assertThat(reader.forecast()).isEqualTo(Forecast.OUTDATED);

      first.doubt();
      assertThat(reader.forecast()).isEqualTo(new Forecast.Awaits(0));
      assertThatThrownBy(() -> new OptimisticState(base, committed, 1).get(BLOBS, Key.of(7)))
          .isInstanceOf(ConflictException.class);

      var again = new OptimisticState(base, committed, 0);
      again.removeKey(BLOBS, Key.of(8));
      assertThat(reader.dependsOn(again.share(first))).isTrue();
      assertThat(reader.forecast()).isEqualTo(Forecast.HOLDS);
    }
  }

  @Test
  void aSearchDependsOnKeysThatComeToItsRange() {
    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      var reader = new OptimisticState(base, committed, 2);
      assertThat(reader.firstKey(BLOBS, KeyRange.ALL.from(Key.of(ROWS + 5)))).isNull();
      var outside = new OptimisticState(base, committed, 0);
      outside.insert(BLOBS, Blob.of(ROWS + 4, 0));
      var inside = new OptimisticState(base, committed, 1);
      inside.insert(BLOBS, Blob.of(ROWS + 5, 0));

      assertThat(reader.dependsOn(outside.share(null))).isFalse();
      assertThat(reader.dependsOn(inside.share(null))).isTrue();
      assertThat(reader.forecast()).isEqualTo(Forecast.OUTDATED);
    }
  }

  @Test
  void whatWasReadFromAWithdrawnDraftIsNotCommitted() {
    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      var first = new OptimisticState(base, committed, 0);
      first.removeKey(BLOBS, Key.of(7));
      first.share(null);
      var reader = new OptimisticState(base, committed, 1);
      assertThat(reader.get(BLOBS, Key.of(7))).isNull();
      var again = new OptimisticState(base, committed, 0);
      again.share(first);

      assertThatThrownBy(reader::commit).isInstanceOf(IllegalStateException.class);
      requireNonNull(again.commit()).squash();
      committed.publish();

      assertThat(reader.commit()).isNull();
    }
  }

  @Test
  void aDraftThatHasNoRoomIsNotShown() {
    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      var large = new OptimisticState(base, committed, 0);
      IntStream.range(ROWS, 2 * ROWS).forEach(name -> large.insert(BLOBS, Blob.of(name, 0)));

      assertThat(large.share(null).isEmpty()).isTrue();
      assertThat(large.isSharedInFull()).isFalse();
      assertThat(new OptimisticState(base, committed, 1).get(BLOBS, Key.of(ROWS))).isNull();
    }
  }

  @Test
  void aPrefetchedRowDoesNotComeBackAfterItsRemoval() {
    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      var later = new OptimisticState(base, committed, 1);
      later.prefetch(BLOBS, Key.of(7));
      layer.removeKey(BLOBS, Key.of(7));
      committed.publish();

      requireNonNull(later.commit()).squash();
    }

    assertThat(layer.get(BLOBS, Key.of(7))).isNull();
  }

  @Test
  void commitsThatPassTooManyRemovedArrivalsLeaveTheRestToTheLayer() {
    int gone = 40;
    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      IntStream.range(0, gone).forEach(each -> layer.insert(BLOBS, Blob.of(ROWS + each, 0)));
      committed.publish();
      IntStream.range(0, gone).forEach(each -> layer.removeKey(BLOBS, Key.of(ROWS + each)));
      committed.publish();

      for (int left = CommittedChanges.ARRIVALS_CHECKED_MAX; left > 0; left -= gone) {
        requireNonNull(searchBeyondTheBase(base, committed).commit()).squash();
        committed.publish();
      }

      assertThat(searchBeyondTheBase(base, committed).commit()).isNull();
      assertThat(committed.isOpen()).isFalse();
    }
  }

  private static OptimisticState searchBeyondTheBase(StateView base, CommittedChanges committed) {
    var ahead = new OptimisticState(base, committed, committed.turn());
    assertThat(ahead.firstKey(BLOBS, KeyRange.ALL.from(Key.of(ROWS)))).isNull();
    return ahead;
  }

  @Test
  void eachRemovedRowThatASearchPassesCountsAsAnOperation() {
    IntStream.range(1, ROWS - 1).forEach(name -> layer.removeKey(BLOBS, Key.of(name)));
    KeyRange afterFirst = KeyRange.ALL.above(Key.of(0));

    try (var committed = new CommittedChanges(layer, new AnyChangeConflicts(), ROWS);
        StateView base = database.view(committed.base())) {
      var ahead = new OptimisticState(base, committed, 0);

      assertThat(ahead.firstKey(BLOBS, afterFirst)).isEqualTo(Key.of(ROWS - 1));
      assertThat(ahead.lastKey(BLOBS, KeyRange.ALL.below(Key.of(ROWS - 1)))).isEqualTo(Key.of(0));
      assertThatThrownBy(
              () -> IntStream.range(0, ROWS).forEach(_ -> ahead.firstKey(BLOBS, afterFirst)))
          .isInstanceOf(ConflictException.class);
    }
  }
}
