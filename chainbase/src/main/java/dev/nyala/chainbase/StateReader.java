package dev.nyala.chainbase;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads one state. A {@link Table} is the index of its rows by primary key.
 *
 * <p>The methods that take a {@code prefix} consider only keys that start with it. Their {@code
 * key} is a whole key, prefix included.
 */
public interface StateReader {
  /** Returns the row with exactly this key, or null. */
  <R> @Nullable R get(Index<R> index, Key key);

  /** Returns the row with the least key in the range, or null. */
  <R> @Nullable R first(Index<R> index, KeyRange range);

  /** Returns the row with the greatest key in the range, or null. */
  <R> @Nullable R last(Index<R> index, KeyRange range);

  /** Lists the rows in the range lazily, least key first. A layer may change meanwhile. */
  <R> Iterable<R> ascending(Index<R> index, KeyRange range);

  /** Lists the rows in the range lazily, greatest key first. A layer may change meanwhile. */
  <R> Iterable<R> descending(Index<R> index, KeyRange range);

  /** Lists every key of an index lazily, least first, without fetching the rows. */
  Iterator<Key> keys(Index<?> index);

  /**
   * Walks a range in its stored form, least key first. A value is a row as its {@link RowCodec}
   * encodes it, or in a secondary index the row's primary key.
   */
  default <R> EntryCursor stored(Index<R> index, KeyRange range) {
    Iterator<R> rows = ascending(index, range).iterator();
    Table<R> table = index.table();
    return new EntryCursor() {
      @Override
      public boolean next() {
        if (!rows.hasNext()) {
          return false;
        }
        R row = rows.next();
        standOn(
            requireNonNull(index.keyOf(row)),
            index.encode(index.equals(table) ? row : table.keyOf(row)));
        return true;
      }
    };
  }

  /** Returns this state as a reader of all of it should see it: without filling a shared cache. */
  default StateReader uncached() {
    return this;
  }

  /** Returns the number of rows in a table. */
  long rowCount(Table<?> table);

  /** Returns the id of the table's next row: the number of inserts that were not undone. */
  long nextId(Table<?> table);

  /** Returns a row whose absence would be a bug. */
  default <R> R require(Index<R> index, Key key) {
    R row = get(index, key);
    if (row == null) {
      throw new IllegalStateException(index + " has no row with key " + key);
    }
    return row;
  }

  /** Returns the first row whose key starts with {@code prefix}, or null. */
  default <R> @Nullable R first(Index<R> index, Key prefix) {
    return first(index, KeyRange.prefix(prefix));
  }

  /** Returns the first row at or above {@code key}, or null. */
  default <R> @Nullable R ceiling(Index<R> index, Key prefix, Key key) {
    return first(index, KeyRange.prefix(prefix).from(key));
  }

  /** Lists every row of an index lazily, least key first. */
  default <R> Iterable<R> all(Index<R> index) {
    return ascending(index, KeyRange.ALL);
  }

  /**
   * Returns a sorter for entries that are made from this state.
   *
   * @param heartbeat called all through its work; it may throw to give up
   */
  default ExternalSorter newSorter(Runnable heartbeat) {
    return new ExternalSorter(SortSpace.DEFAULT, heartbeat);
  }

  /**
   * Lists a whole index, with what {@code pack} makes of each row as the value. It reads the table
   * straight through and sorts it, since following the index would touch a page at random for each
   * row. {@code pack} is called in the order of the primary keys.
   */
  default <R> ExternalSorter sorted(Index<R> index, Runnable heartbeat, Function<R, byte[]> pack) {
    ExternalSorter sorter = newSorter(heartbeat);
    try {
      for (R row : all(index.table())) {
        Key key = index.keyOf(row);
        if (key != null) {
          sorter.add(key, pack.apply(row));
        }
      }
      return sorter;
    } catch (RuntimeException e) {
      sorter.close();
      throw e;
    }
  }
}
