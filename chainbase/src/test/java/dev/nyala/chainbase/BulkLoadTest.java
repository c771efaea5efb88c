package dev.nyala.chainbase;

import static dev.nyala.chainbase.Item.ITEMS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chainbase.lmdb.LmdbStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BulkLoadTest {
  private static final byte[] NOTE = {7};
  private static final String[] FILES = {"data.mdb", "data.size", "lock.mdb"};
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
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder(FILES);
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
  void aTableThatIsCompleteTakesNoMoreRowsButAnEmptyOneDoes() {
    try (Database database = open();
        BulkLoad load = database.bulkLoad()) {
      load.completeTables();
      load.insert(ITEMS, new Item(0, 5, 0, 0));
      load.completeTables();
      assertThatThrownBy(() -> load.insert(ITEMS, new Item(1, 6, 0, 0)))
          .isInstanceOf(IllegalStateException.class);
      try (StateView view = database.view(load.commit(NOTE))) {
        assertThat(view.all(ITEMS)).containsExactly(new Item(0, 5, 0, 0));
      }
    }
  }

  @Test
  void aLoadOfManyPiecesIsInvisibleUntilItsCommitAndLeavesNothingAfterAKill(@TempDir Path copy)
      throws IOException {
    int rows = 40_000;
    try (Database database = open();
        BulkLoad load = database.bulkLoad()) {
      for (long id = 0; id < rows; id++) {
        load.insert(ITEMS, new Item(id, id, 0, 0));
      }
      try (StateView view = database.view(database.checkpointRoot())) {
        assertThat(view.all(ITEMS)).isEmpty();
      }
      // What a kill would leave: a part of the new file.
      assertThat(copyTree(folder, copy)).isGreaterThan(1 << 20);
      try (StateView view = database.view(load.commit(NOTE))) {
        assertThat(view.all(Item.BY_ID)).hasSize(rows);
      }
    }
    try (Database killed = Database.open(Item.SCHEMA, LmdbStore.open(copy), Runnable::run)) {
      assertThat(copy.toFile().list()).containsExactlyInAnyOrder(FILES);
      assertThat(killed.checkpointMetadata()).isNull();
      try (BulkLoad load = killed.bulkLoad()) {
        load.insert(ITEMS, new Item(0, 0, 0, 0));
        var _ = load.commit(NOTE);
      }
    }
    try (Database again = Database.open(Item.SCHEMA, LmdbStore.open(copy), Runnable::run);
        StateView view = again.view(again.checkpointRoot())) {
      assertThat(view.all(ITEMS)).containsExactly(new Item(0, 0, 0, 0));
    }
  }

  @Test
  void aLoadCanBeGivenUpWhileItMergesAndLeavesNothing() {
    var givenUp = new AtomicBoolean();
    Runnable heartbeat =
        () -> {
          if (givenUp.get()) {
            throw new CancellationException();
          }
        };
    try (Database database = open();
        BulkLoad load = database.bulkLoad(heartbeat)) {
      for (long id = 0; id < ROWS; id++) {
        load.insert(ITEMS, new Item(id, id * 387 % ROWS, 0, 0));
      }
      givenUp.set(true);
      assertThatThrownBy(() -> load.commit(NOTE)).isInstanceOf(CancellationException.class);
      assertThat(database.checkpointMetadata()).isNull();
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder(FILES);
  }

  @Test
  void aSortedTableListsWhatItsIndexDoes() {
    try (Database database = open();
        BulkLoad load = database.bulkLoad()) {
      for (long id = 0; id < ROWS; id++) {
        load.insert(ITEMS, new Item(id, id * 387 % ROWS, id % 7, id % 3));
      }
      try (StateView view = database.view(load.commit(NOTE))) {
        for (Index<Item> index : Item.SCHEMA.secondariesOf(ITEMS)) {
          try (ExternalSorter sorted = view.sorted(index, () -> {}, Item.CODEC::encode)) {
            assertThat(sorted)
                .map(entry -> Item.CODEC.decode(entry.value()))
                .isNotEmpty()
                .containsExactlyElementsOf(view.all(index));
          }
        }
      }
    }
  }

  /** Returns the bytes that were copied. */
  private static long copyTree(Path from, Path to) throws IOException {
    long bytes = 0;
    try (Stream<Path> tree = Files.walk(from)) {
      for (Path file : tree.filter(Files::isRegularFile).toList()) {
        Path copy = to.resolve(from.relativize(file));
        Files.createDirectories(copy.getParent());
        bytes += Files.size(Files.copy(file, copy));
      }
    }
    return bytes;
  }

  private Database open() {
    var small = new Database.Limits(20_000, 20_000, 40_000);
    return Database.open(Item.SCHEMA, LmdbStore.openTemporary(folder), Runnable::run, small);
  }
}
