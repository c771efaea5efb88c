package dev.nyala.chain.execution.database;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.TableEntry;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.Table;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import org.jspecify.annotations.Nullable;

/**
 * The iterators that a contract holds into one kind of index. Their numbers are consensus: rows
 * count up from 0 and ends down from -2, each in the order in which they were first met.
 *
 * <p>An iterator is only a key. A walk over a table neither reads nor keeps its rows.
 */
final class IteratorCache<R extends TableEntry> {
  /** No such table, or no row before the first. */
  static final int NONE = -1;

  private static final int FIRST_END = -2;

  // The words of a row, and those of a table.
  private static final int TABLE_NUMBER = 0;
  private static final int PRIMARY_KEY = 1;
  private static final int ID = 0;
  private static final int CODE = 1;
  private static final int SCOPE = 2;
  private static final int NAME = 3;

  private final WritableState state;

  /** Its keys begin with the table's id, and end with the primary key. */
  private final Index<R> order;

  private final IteratorNumbers rows = new IteratorNumbers(2);
  private final IteratorNumbers tables = new IteratorNumbers(4);

  /** The iterator that was last used, with its row and its key in the order if they are known. */
  private int recent = NONE;

  private @Nullable R recentRow;
  private @Nullable Key recentPlace;

  IteratorCache(WritableState state, Index<R> order) {
    this.state = state;
    this.order = order;
  }

  Table<R> table() {
    return order.table();
  }

  int end(@Nullable ContractTableRow table) {
    return table == null ? NONE : FIRST_END - numberOf(table);
  }

  /** The iterator of a row, or without one of its table's end. */
  int at(ContractTableRow table, @Nullable R row) {
    int number = numberOf(table);
    if (row == null) {
      return FIRST_END - number;
    }
    remember(rows.numberOf(number, row.primaryKey()), row, null);
    return recent;
  }

  int find(@Nullable ContractTableRow table, long primaryKey) {
    return table == null ? NONE : at(table, state.get(table(), Key.of(table.id(), primaryKey)));
  }

  int ceiling(ContractTableRow table, Key key) {
    return first(table, KeyRange.prefix(table.rowPrefix()).from(key));
  }

  int first(ContractTableRow table, KeyRange range) {
    return firstOrEnd(numberOf(table), range);
  }

  int higher(ContractTableRow table, Key key) {
    return first(table, KeyRange.prefix(table.rowPrefix()).above(key));
  }

  int next(int iterator) {
    if (iterator <= FIRST_END) {
      return NONE;
    }
    int table = tableNumberOf(iterator);
    return firstOrEnd(table, keysOf(table).above(placeOf(iterator)));
  }

  int previous(int iterator) {
    boolean isEnd = iterator <= FIRST_END;
    int table = isEnd ? FIRST_END - iterator : tableNumberOf(iterator);
    if (table >= tables.size()) {
      throw ErrorCode.INVALID_TABLE_ITERATOR.because(iterator + " is the end of no table");
    }
    KeyRange before = isEnd ? keysOf(table) : keysOf(table).below(placeOf(iterator));
    Key place = state.lastKey(order, before);
    return place == null ? NONE : iteratorAt(table, place);
  }

  long primaryKeyOf(int iterator) {
    return rows.word(iterator, PRIMARY_KEY);
  }

  R row(int iterator) {
    requireRow(iterator);
    R row = iterator == recent ? recentRow : null;
    if (row == null) {
      row = state.require(table(), keyOf(iterator));
      remember(iterator, row, iterator == recent ? recentPlace : null);
    }
    return row;
  }

  /** The contract whose table holds the row. */
  Name ownerOf(int iterator) {
    return new Name(tables.word(tableNumberOf(iterator), CODE));
  }

  /** The key of the table that holds the row. */
  Key tableKeyOf(int iterator) {
    int table = tableNumberOf(iterator);
    return ContractTableRow.key(
        ownerOf(iterator), new Name(tables.word(table, SCOPE)), new Name(tables.word(table, NAME)));
  }

  void update(int iterator, R row) {
    state.update(table(), row);
    remember(iterator, row, null);
  }

  void remove(int iterator) {
    state.removeKey(table(), keyOf(iterator));
    rows.retire(iterator);
  }

  private int firstOrEnd(int table, KeyRange range) {
    Key place = state.firstKey(order, range);
    return place == null ? FIRST_END - table : iteratorAt(table, place);
  }

  private int iteratorAt(int table, Key place) {
    remember(rows.numberOf(table, place.word(place.length() / Long.BYTES - 1)), null, place);
    return recent;
  }

  private void remember(int iterator, @Nullable R row, @Nullable Key place) {
    recent = iterator;
    recentRow = row;
    recentPlace = place;
  }

  private Key placeOf(int iterator) {
    if (iterator == recent && recentPlace != null) {
      return recentPlace;
    }
    return order instanceof Table ? keyOf(iterator) : requireNonNull(order.keyOf(row(iterator)));
  }

  private Key keyOf(int iterator) {
    return Key.of(tables.word(tableNumberOf(iterator), ID), rows.word(iterator, PRIMARY_KEY));
  }

  private KeyRange keysOf(int table) {
    return KeyRange.prefix(Key.of(tables.word(table, ID)));
  }

  private int numberOf(ContractTableRow table) {
    int number = tables.numberOf(table.id(), table.code().bits());
    tables.setWord(number, SCOPE, table.scope().bits());
    tables.setWord(number, NAME, table.table().bits());
    return number;
  }

  private int tableNumberOf(int iterator) {
    requireRow(iterator);
    return (int) rows.word(iterator, TABLE_NUMBER);
  }

  private void requireRow(int iterator) {
    if (iterator == NONE || iterator >= rows.size()) {
      throw ErrorCode.INVALID_TABLE_ITERATOR.because(iterator + " is not an iterator");
    }
    if (iterator < 0 || rows.isRetired(iterator)) {
      throw ErrorCode.TABLE_OPERATION_NOT_PERMITTED.because(
          iterator < 0 ? "dereference of end iterator" : "dereference of deleted object");
    }
  }
}
