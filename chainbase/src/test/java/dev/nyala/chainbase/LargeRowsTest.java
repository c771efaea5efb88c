package dev.nyala.chainbase;

import static dev.nyala.chainbase.Blob.BLOBS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.lmdb.LmdbStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A layer that writes or reads many times its budget of heap. */
class LargeRowsTest {
  private static final int ROWS = 200;
  private static final int ROWS_ON_HEAP = 10;

  private Database database;
  private StateLayer layer;

  @BeforeEach
  void open(@TempDir Path folder) {
    var limits = new Database.Limits(1 << 20, ROWS_ON_HEAP * Blob.SIZE, 1 << 20);
    database = Database.open(Blob.SCHEMA, LmdbStore.openTemporary(folder), Runnable::run, limits);
    layer = database.newLayer(database.checkpointRoot());
    IntStream.range(0, ROWS).forEach(name -> layer.insert(BLOBS, Blob.of(name, name)));
  }

  @AfterEach
  void close() {
    layer.close();
    database.close();
  }

  @Test
  void onlyTheRowsWrittenLastStayOnTheHeap() {
    try (StateView view = database.view(layer.seal())) {
      assertThat(view.all(BLOBS)).filteredOn(Blob::isOnHeap).hasSize(ROWS_ON_HEAP);
      assertThat(view.require(BLOBS, Key.of(ROWS - 1)).isOnHeap()).isTrue();
      assertHoldsTheFirstRows(view.all(BLOBS));
    }
  }

  @Test
  void aFewRowsThatOutliveTheRestPinNoScratchFile() {
    IntStream.range(3, ROWS).forEach(name -> layer.removeKey(BLOBS, Key.of(name)));
    layer.freeze();
    try (StateView view = database.view(layer.seal())) {
      assertThat(view.all(BLOBS))
          .allMatch(Blob::isOnHeap)
          .map(Blob::toString)
          .containsExactlyElementsOf(
              IntStream.range(0, 3).mapToObj(name -> Blob.of(name, name).toString()).toList());
    }
  }

  @Test
  void aRollbackRestoresRowsThatHaveLeftTheHeap() {
    Savepoint savepoint = layer.savepoint();
    IntStream.range(0, ROWS).forEach(name -> layer.update(BLOBS, Blob.of(name, 7)));
    layer.rollbackTo(savepoint);
    assertHoldsTheFirstRows(layer.all(BLOBS));
    assertThat(layer.all(BLOBS)).filteredOn(Blob::isOnHeap).hasSizeLessThan(2 * ROWS_ON_HEAP);
  }

  @Test
  void savedRowsAreReadInPlaceAndNotBeyondTheirLayer() {
    startOnCheckpoint();
    List<Blob> rows = new ArrayList<>();
    layer.all(BLOBS).forEach(rows::add);
    assertHoldsTheFirstRows(rows);
    assertThat(rows).filteredOn(Blob::isOnHeap).hasSizeLessThan(ROWS_ON_HEAP);

    layer = database.newLayer(layer.seal());
    assertThatThrownBy(() -> rows.getLast().toString()).isInstanceOf(IllegalStateException.class);
    assertHoldsTheFirstRows(layer.all(BLOBS));
  }

  @Test
  void theWriteLogKeepsRemovedRowsOffTheHeap() {
    startOnCheckpoint();
    layer.all(BLOBS).forEach(row -> layer.remove(BLOBS, row));
    WriteLog writes = layer.writeLog();
    database.checkpoint(layer.seal(), new byte[0]).join();

    List<Blob> removed = writes.changes(BLOBS).removed().reversed();
    assertHoldsTheFirstRows(removed);
    assertThat(removed).filteredOn(Blob::isOnHeap).hasSizeLessThan(ROWS_ON_HEAP);
  }

  @Test
  void undoingARemovalLeavesNothingOfTheStoreInTheRoot() {
    startOnCheckpoint();
    Savepoint savepoint = layer.savepoint();
    layer.all(BLOBS).forEach(row -> layer.remove(BLOBS, row));
    layer.freeze();
    layer.rollbackTo(savepoint);
    try (StateView view = database.view(layer.seal())) {
      assertHoldsTheFirstRows(view.all(BLOBS));
    }
  }

  private void startOnCheckpoint() {
    database.checkpoint(layer.seal(), new byte[0]).join();
    layer = database.newLayer(database.checkpointRoot());
  }

  private static void assertHoldsTheFirstRows(Iterable<Blob> rows) {
    assertThat(rows)
        .map(Blob::toString)
        .containsExactlyElementsOf(
            IntStream.range(0, ROWS).mapToObj(name -> Blob.of(name, name).toString()).toList());
  }
}
