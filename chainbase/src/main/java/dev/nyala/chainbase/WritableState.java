package dev.nyala.chainbase;

import java.util.Iterator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * State that can be read and changed. It is all that execution knows of the store; {@link
 * StateLayer} is the implementation that a node's own database gives.
 *
 * <p>For one thread at a time. A write that throws has changed nothing. An implementation supplies
 * {@link #get}, {@link #firstKey} and {@link #lastKey}, and every other way to find rows follows
 * from those three.
 */
public interface WritableState extends StateReader {
  /** Returns the least key in the range, or null. It need not read the row. */
  @Nullable Key firstKey(Index<?> index, KeyRange range);

  /** Returns the greatest key in the range, or null. It need not read the row. */
  @Nullable Key lastKey(Index<?> index, KeyRange range);

  /**
   * Adds a row, and uses up the id that {@link #nextId} gave.
   *
   * @throws DuplicateKeyException if another row has one of its keys
   */
  <R> void insert(Table<R> table, R row);

  /**
   * Replaces the row that has the same primary key.
   *
   * @throws DuplicateKeyException if another row has one of its secondary keys
   */
  <R> void update(Table<R> table, R row);

  /** Removes the row with this primary key, which must exist. */
  <R> void removeKey(Table<R> table, Key key);

  /** Groups the writes that follow, so that they can be kept or undone together. */
  UndoSession startUndoSession();

  /**
   * Tells whether the state will forget a row's present value once it is replaced or removed, so
   * that the caller may reuse its memory. False is always a safe answer.
   */
  default boolean isFresh(Table<?> table, Key key) {
    return false;
  }

  /**
   * Takes a step that must see all that earlier transactions did, such as advancing a counter. An
   * {@link OptimisticState} puts it off until its commit. So the step may use only the state that
   * it is given, and only later steps may depend on what it does.
   */
  default void inOrder(Consumer<WritableState> step) {
    step.accept(this);
  }

  /**
   * Names a key that a step in order will need, so that an {@link OptimisticState} reads it now.
   */
  default void prefetch(Index<?> index, Key key) {}

  /** Changes only the counters in a row, in a way that does not conflict with others who do. */
  default <R> void count(Table<R> table, R row, UnaryOperator<R> change) {
    update(table, change.apply(row));
  }

  /** States what was concluded from a counter, for an {@link OptimisticState} to check in order. */
  default void assume(Predicate<StateReader> condition) {}

  /** Removes the row that has the same primary key. */
  default <R> void remove(Table<R> table, R row) {
    removeKey(table, table.keyOf(row));
  }

  @Override
  default <R> @Nullable R first(Index<R> index, KeyRange range) {
    Key key = firstKey(index, range);
    return key == null ? null : get(index, key);
  }

  @Override
  default <R> @Nullable R last(Index<R> index, KeyRange range) {
    Key key = lastKey(index, range);
    return key == null ? null : get(index, key);
  }

  @Override
  default <R> Iterable<R> ascending(Index<R> index, KeyRange range) {
    return () -> walk(index, range, Direction.ASCENDING, key -> get(index, key));
  }

  @Override
  default <R> Iterable<R> descending(Index<R> index, KeyRange range) {
    return () -> walk(index, range, Direction.DESCENDING, key -> get(index, key));
  }

  @Override
  default Iterator<Key> keys(Index<?> index) {
    return walk(index, KeyRange.ALL, Direction.ASCENDING, key -> key);
  }

  /** Each step is a new search, so the caller may write between steps. */
  private <R> Iterator<R> walk(
      Index<?> index, KeyRange range, Direction direction, Function<Key, @Nullable R> read) {
    return new RowIterator<>() {
      private KeyRange rest = range;

      @Override
      @Nullable R find() {
        Key key = direction == Direction.ASCENDING ? firstKey(index, rest) : lastKey(index, rest);
        if (key == null) {
          return null;
        }
        rest = direction.after(rest, key);
        return read.apply(key);
      }
    };
  }
}
