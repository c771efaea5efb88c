package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fills an empty database with any number of rows, in bounded heap, on the thread that began it.
 *
 * <p>It is all one commit: closing without one, or a crash, leaves the database empty. Keys that
 * come in ascending order go straight to the store, and the others in sorted batches.
 */
public final class BulkLoad implements AutoCloseable {
  private final Schema schema;
  private final Batch batch;
  private final long budget;
  private final Consumer<StateRoot> onCommit;
  private final Counters counters;
  private final @Nullable Key[] greatest;
  private final ChangeTree[] unsorted;
  private final Object owner = new Object();
  private long unsortedBytes;

  BulkLoad(Schema schema, Batch batch, long budget, Consumer<StateRoot> onCommit) {
    this.schema = schema;
    this.batch = batch;
    this.budget = budget;
    this.onCommit = onCommit;
    counters = new Counters(schema);
    greatest = new Key[schema.indices().size()];
    unsorted = Overlay.empty(0, schema).copyOfTrees();
  }

  /** Returns the id of the table's next row. */
  public long nextId(Table<?> table) {
    return counters.nextId(table);
  }

  /**
   * Adds a row, and uses up the id that {@link #nextId} gave.
   *
   * @throws DuplicateKeyException now or from a later call, after which the load can only be closed
   */
  public <R> void insert(Table<R> table, R row) {
    Key primary = table.keyOf(row);
    add(table, primary, row);
    for (Index<R> index : schema.secondariesOf(table)) {
      Key key = index.keyOf(row);
      if (key != null) {
        add(index, key, primary);
      }
    }
    counters.add(table, 1, 1);
    if (unsortedBytes > budget) {
      flush();
    }
  }

  /** Returns the row that was loaded with this key, or null. */
  public <R> @Nullable R get(Index<R> index, Key key) {
    Object value = valueOf(index, key);
    if (value == null) {
      return null;
    }
    return index instanceof Table<R> table ? table.row(value) : get(index.table(), (Key) value);
  }

  /** Makes the rows the database's first checkpoint, and returns its root. */
  public StateRoot commit(byte[] metadata) {
    long revision = 1;
    flush();
    new Header(schema).write(batch, revision, counters, metadata);
    batch.commit();
    batch.close();
    StateRoot root =
        new StateRoot(Lineage.ofCheckpoint(revision), Overlay.empty(revision, schema), counters, 0);
    onCommit.accept(root);
    return root;
  }

  /** Drops the rows, unless they were committed. */
  @Override
  public void close() {
    batch.close();
  }

  private void add(Index<?> index, Key key, Object value) {
    int space = index.ordinal();
    Key last = greatest[space];
    if (last == null || last.isBelow(key)) {
      greatest[space] = key;
      batch.put(space, key, index.encode(value));
      return;
    }
    if (unsorted[space].get(key) != null) {
      throw new DuplicateKeyException(index, key);
    }
    unsorted[space] = unsorted[space].with(new Change(key, value, 0), owner);
    unsortedBytes += index.entryWeight(key, value);
  }

  private @Nullable Object valueOf(Index<?> index, Key key) {
    Change change = unsorted[index.ordinal()].get(key);
    if (change != null) {
      return change.value();
    }
    byte[] bytes = batch.get(index.ordinal(), key);
    return bytes == null ? null : index.decode(bytes);
  }

  private void flush() {
    for (Index<?> index : schema.indices()) {
      unsorted[index.ordinal()].forEach(change -> store(index, change));
    }
    Arrays.fill(unsorted, ChangeTree.EMPTY);
    unsortedBytes = 0;
  }

  private void store(Index<?> index, Change change) {
    if (batch.get(index.ordinal(), change.key()) != null) {
      throw new DuplicateKeyException(index, change.key());
    }
    batch.put(index.ordinal(), change.key(), index.encode(Objects.requireNonNull(change.value())));
  }
}
