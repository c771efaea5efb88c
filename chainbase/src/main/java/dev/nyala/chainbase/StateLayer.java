package dev.nyala.chainbase;

import java.util.Iterator;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Changes in the making over one root, such as a block's. For one thread at a time.
 *
 * <p>A layer ends with {@link #seal}, which yields the new root, or with {@link #close}, which
 * discards it. A write that throws has changed nothing.
 */
public final class StateLayer implements StateReader, AutoCloseable {
  private final Schema schema;
  private final StateRoot parent;
  private final WorkingSet slots;
  private final Draft draft;
  private final Counters counters;
  private final UndoLog undoLog = new UndoLog();
  private final BiConsumer<StateRoot, WorkingSet> onEnd;
  private @Nullable StateRoot frozen;
  private boolean ended;

  /** {@code slots} must mirror the view's root; {@code onEnd} is told which one they then do. */
  StateLayer(StateView view, WorkingSet slots, BiConsumer<StateRoot, WorkingSet> onEnd) {
    this.schema = view.schema();
    this.parent = view.root();
    this.slots = slots;
    this.draft = new Draft(view, slots);
    this.counters = parent.counters().copy();
    this.onEnd = onEnd;
  }

  /**
   * Adds a row, and uses up the id that {@link #nextId} gave.
   *
   * @throws DuplicateKeyException if another row has one of its keys
   */
  public <R> void insert(Table<R> table, R row) {
    Slot slot = writable(table, table.keyOf(row));
    if (slot.value != null) {
      throw new DuplicateKeyException(table, slot.key);
    }
    reindex(table, slot.key, null, row);
    write(slot, row);
    counters.add(table, 1, 1);
  }

  /**
   * Replaces the row that has the same primary key.
   *
   * @throws DuplicateKeyException if another row has one of its secondary keys
   */
  public <R> void update(Table<R> table, R row) {
    Slot slot = writable(table, table.keyOf(row));
    reindex(table, slot.key, existingRow(table, slot), row);
    write(slot, row);
  }

  /** Removes the row that has the same primary key. */
  public <R> void remove(Table<R> table, R row) {
    removeKey(table, table.keyOf(row));
  }

  /** Removes the row with this primary key, which must exist. */
  public <R> void removeKey(Table<R> table, Key key) {
    Slot slot = writable(table, key);
    reindex(table, slot.key, existingRow(table, slot), null);
    write(slot, null);
    counters.add(table, -1, 0);
  }

  /**
   * Marks the present state. A mark costs nothing and is never released; it is good until a
   * rollback to an earlier one.
   */
  public int savepoint() {
    return undoLog.size();
  }

  /** Undoes all that was written since a savepoint, and gives back the ids that it used. */
  public void rollbackTo(int savepoint) {
    requireOpen();
    Objects.checkIndex(savepoint, undoLog.size() + 1);
    for (int i = undoLog.size() - 1; i >= savepoint; i--) {
      Slot slot = undoLog.slot(i);
      Object previous = undoLog.previousValue(i);
      if (slot.index instanceof Table<?> table) {
        if (previous == null) {
          counters.add(table, -1, -1);
        } else if (slot.value == null) {
          counters.add(table, 1, 0);
        }
      }
      slots.set(slot, previous);
      frozen = null;
    }
    undoLog.truncate(savepoint);
  }

  /** Returns what has been written so far. It is worked out only when it is asked for. */
  public WriteLog writeLog() {
    requireOpen();
    return new WriteLog(undoLog);
  }

  /** Returns the state so far as a root, for other threads to view. The layer goes on. */
  public StateRoot freeze() {
    requireOpen();
    if (frozen == null) {
      frozen = draft.freeze(counters);
    }
    return frozen;
  }

  /** Ends the layer and returns its state. */
  public StateRoot seal() {
    StateRoot root = freeze();
    ended = true;
    // Most keys that come or go, such as transactions' ids, are not wanted again soon. Their slots
    // would crowd out the hot rows, and outlive the young heap.
    for (int i = 0; i < undoLog.size(); i++) {
      Slot slot = undoLog.slot(i);
      if (slot.value == null || undoLog.previousValue(i) == null) {
        slots.evict(slot);
      }
    }
    onEnd.accept(root, slots);
    return root;
  }

  /** Discards the layer, unless it has ended. */
  @Override
  public void close() {
    if (!ended) {
      rollbackTo(0);
      draft.abandon();
      ended = true;
      onEnd.accept(parent, slots);
    }
  }

  @Override
  public <R> @Nullable R get(Index<R> index, Key key) {
    requireOpen();
    return rowOf(index, draft.slot(index, key));
  }

  @Override
  public <R> @Nullable R first(Index<R> index, KeyRange range) {
    requireOpen();
    return rowOf(index, draft.first(index, range));
  }

  @Override
  public <R> @Nullable R last(Index<R> index, KeyRange range) {
    requireOpen();
    return rowOf(index, draft.last(index, range));
  }

  @Override
  public <R> Iterable<R> ascending(Index<R> index, KeyRange range) {
    return () -> walk(index, range, true, slot -> rowOf(index, slot));
  }

  @Override
  public <R> Iterable<R> descending(Index<R> index, KeyRange range) {
    return () -> walk(index, range, false, slot -> rowOf(index, slot));
  }

  @Override
  public Iterator<Key> keys(Index<?> index) {
    return walk(index, KeyRange.ALL, true, slot -> slot.key);
  }

  @Override
  public long rowCount(Table<?> table) {
    return counters.rowCount(table);
  }

  @Override
  public long nextId(Table<?> table) {
    return counters.nextId(table);
  }

  /** Moves a row in its secondary indices; a null row is in none of them. */
  private <R> void reindex(Table<R> table, Key primary, @Nullable R before, @Nullable R after) {
    int start = savepoint();
    for (Index<R> index : schema.secondariesOf(table)) {
      Key oldKey = before == null ? null : index.keyOf(before);
      Key newKey = after == null ? null : index.keyOf(after);
      if (Objects.equals(oldKey, newKey)) {
        continue;
      }
      if (newKey != null) {
        Slot slot = writable(index, newKey);
        if (slot.value != null) {
          rollbackTo(start);
          throw new DuplicateKeyException(index, newKey);
        }
        write(slot, primary);
      }
      if (oldKey != null) {
        write(writable(index, oldKey), null);
      }
    }
  }

  private Slot writable(Index<?> index, Key key) {
    requireOpen();
    Slot slot = draft.slot(index, key);
    slots.pin(slot);
    return slot;
  }

  private void write(Slot slot, @Nullable Object value) {
    undoLog.record(slot);
    slots.set(slot, value);
    frozen = null;
  }

  private static <R> R existingRow(Table<R> table, Slot slot) {
    Object value = slot.value;
    if (value == null) {
      throw new IllegalStateException(table + " has no row with key " + slot.key);
    }
    return table.row(value);
  }

  private <R> @Nullable R rowOf(Index<R> index, @Nullable Slot slot) {
    Object value = slot == null ? null : slot.value;
    return value == null ? null : index.row(value, this);
  }

  private <R> Iterator<R> walk(
      Index<?> index, KeyRange range, boolean ascending, Function<Slot, @Nullable R> read) {
    return new RowIterator<>() {
      private KeyRange rest = range;

      @Override
      @Nullable R find() {
        requireOpen();
        Slot slot = ascending ? draft.first(index, rest) : draft.last(index, rest);
        if (slot == null) {
          return null;
        }
        rest = ascending ? rest.above(slot.key) : rest.below(slot.key);
        return read.apply(slot);
      }
    };
  }

  private void requireOpen() {
    if (ended) {
      throw new IllegalStateException("The layer was sealed or discarded");
    }
  }
}
