package dev.nyala.chain.host;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.TableEntry;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.ErrorCode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The iterators that a contract holds into one kind of index. Their numbers are consensus: rows
 * count up from 0 and ends down from -2, each in the order in which they were first met.
 */
final class Cursors<R extends TableEntry> {
  /** No such table, or no row before the first. */
  static final int NONE = -1;

  private static final int FIRST_END = -2;

  /** Most actions meet a few rows, and searching those beats hashing. */
  private static final int SEARCHED_MAX = 8;

  private final StateLayer state;
  private final Index<R> order;
  private final List<@Nullable R> rows = new ArrayList<>();
  private final List<ContractTableRow> tables = new ArrayList<>();
  private final Map<Key, Integer> laterRows = new HashMap<>();
  private final Map<Long, Integer> laterTables = new HashMap<>();

  Cursors(StateLayer state, Index<R> order) {
    this.state = state;
    this.order = order;
  }

  Table<R> table() {
    return order.table();
  }

  int end(@Nullable ContractTableRow table) {
    if (table == null) {
      return NONE;
    }
    int position = positionOf(table.id());
    if (position < 0) {
      position = tables.size();
      tables.add(table);
      if (position >= SEARCHED_MAX) {
        laterTables.put(table.id(), position);
      }
    }
    return FIRST_END - position;
  }

  /** The iterator of a row, or without one of its table's end. */
  int at(ContractTableRow table, @Nullable R row) {
    int end = end(table);
    return row == null ? end : iteratorOf(row);
  }

  int find(@Nullable ContractTableRow table, long primaryKey) {
    return table == null ? NONE : at(table, state.get(table(), Key.of(table.id(), primaryKey)));
  }

  int ceiling(ContractTableRow table, Key key) {
    return at(table, state.ceiling(order, table.rowPrefix(), key));
  }

  int first(ContractTableRow table, KeyRange range) {
    return at(table, state.first(order, range));
  }

  int higher(ContractTableRow table, Key key) {
    return at(table, state.higher(order, table.rowPrefix(), key));
  }

  int next(int iterator, Span primaryKey) {
    if (iterator <= FIRST_END) {
      return NONE;
    }
    R row = row(iterator);
    return reveal(higher(tableOf(row), requireNonNull(order.keyOf(row))), primaryKey);
  }

  int previous(int iterator, Span primaryKey) {
    R before;
    if (iterator > FIRST_END) {
      R row = row(iterator);
      before = state.lower(order, Key.of(row.tableId()), requireNonNull(order.keyOf(row)));
    } else if (FIRST_END - iterator < tables.size()) {
      before = state.last(order, tables.get(FIRST_END - iterator).rowPrefix());
    } else {
      throw ErrorCode.INVALID_TABLE_ITERATOR.because(iterator + " is the end of no table");
    }
    return before == null ? NONE : reveal(iteratorOf(before), primaryKey);
  }

  /** Tells the contract the primary key, if the iterator is that of a row. */
  int reveal(int iterator, Span primaryKey) {
    if (iterator >= 0) {
      primaryKey.put(row(iterator).primaryKey());
    }
    return iterator;
  }

  R row(int iterator) {
    if (iterator == NONE || iterator >= rows.size()) {
      throw ErrorCode.INVALID_TABLE_ITERATOR.because(iterator + " is not an iterator");
    }
    R row = iterator < 0 ? null : rows.get(iterator);
    if (row == null) {
      throw ErrorCode.TABLE_OPERATION_NOT_PERMITTED.because(
          iterator < 0 ? "dereference of end iterator" : "dereference of deleted object");
    }
    return row;
  }

  /** The row's table as it was first met: its count may be stale. */
  ContractTableRow tableOf(R row) {
    return tables.get(positionOf(row.tableId()));
  }

  void update(int iterator, R row) {
    state.update(table(), row);
    rows.set(iterator, row);
  }

  void remove(int iterator) {
    R row = row(iterator);
    state.remove(table(), row);
    rows.set(iterator, null);
    if (iterator >= SEARCHED_MAX) {
      laterRows.remove(table().keyOf(row));
    }
  }

  private int iteratorOf(R row) {
    for (int i = 0; i < Math.min(rows.size(), SEARCHED_MAX); i++) {
      R known = rows.get(i);
      if (known != null
          && known.primaryKey() == row.primaryKey()
          && known.tableId() == row.tableId()) {
        return i;
      }
    }
    Integer known =
        rows.size() < SEARCHED_MAX ? null : laterRows.putIfAbsent(table().keyOf(row), rows.size());
    if (known != null) {
      return known;
    }
    rows.add(row);
    return rows.size() - 1;
  }

  private int positionOf(long tableId) {
    for (int i = 0; i < Math.min(tables.size(), SEARCHED_MAX); i++) {
      if (tables.get(i).id() == tableId) {
        return i;
      }
    }
    return laterTables.isEmpty() ? -1 : laterTables.getOrDefault(tableId, -1);
  }
}
