package dev.nyala.chain.execution.block;

import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.chainbase.WritableState;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** A {@link WritableState} in plain sorted maps, which shares no code with the layered store. */
final class MapState implements WritableState {
  private final Map<Index<?>, NavigableMap<Key, Object>> indices = new HashMap<>();
  private final Map<Table<?>, Long> nextIds = new HashMap<>();
  private final Deque<Runnable> undoSteps = new ArrayDeque<>();

  MapState(StateReader source) {
    Tables.SCHEMA.indices().forEach(index -> indices.put(index, new TreeMap<>()));
    Tables.SCHEMA.tables().forEach(table -> copy(source, table));
  }

  private <R> void copy(StateReader source, Table<R> table) {
    source.all(table).forEach(row -> insert(table, row));
    nextIds.put(table, source.nextId(table));
  }

  @Override
  @SuppressWarnings("unchecked") // An index holds only its table's rows.
  public <R> R get(Index<R> index, Key key) {
    return (R) indices.get(index).get(key);
  }

  @Override
  public Key firstKey(Index<?> index, KeyRange range) {
    Key key = indices.get(index).ceilingKey(range.start());
    return key != null && range.contains(key) ? key : null;
  }

  @Override
  public Key lastKey(Index<?> index, KeyRange range) {
    return indices.get(index).descendingKeySet().stream()
        .filter(range::contains)
        .findFirst()
        .orElse(null);
  }

  @Override
  public long rowCount(Table<?> table) {
    return indices.get(table).size();
  }

  @Override
  public long nextId(Table<?> table) {
    return nextIds.getOrDefault(table, 0L);
  }

  @Override
  public <R> void insert(Table<R> table, R row) {
    replace(table, null, row);
    nextIds.merge(table, 1L, Long::sum);
    undoSteps.push(() -> nextIds.merge(table, -1L, Long::sum));
  }

  @Override
  public <R> void update(Table<R> table, R row) {
    replace(table, require(table, table.keyOf(row)), row);
  }

  @Override
  public <R> void removeKey(Table<R> table, Key key) {
    replace(table, require(table, key), null);
  }

  @Override
  public UndoSession startUndoSession() {
    int start = undoSteps.size();
    return new UndoSession() {
      @Override
      public void squash() {}

      @Override
      public void undo() {
        while (undoSteps.size() > start) {
          undoSteps.pop().run();
        }
      }
    };
  }

  private <R> void replace(Table<R> table, R before, R after) {
    move(table, before, after);
    undoSteps.push(() -> move(table, after, before));
  }

  @SuppressWarnings("unchecked") // The index is one of this table's.
  private <R> void move(Table<R> table, R before, R after) {
    indices.forEach(
        (index, rows) -> {
          if (index.table().equals(table)) {
            Index<R> order = (Index<R>) index;
            Optional.ofNullable(before).map(order::keyOf).ifPresent(rows::remove);
            Optional.ofNullable(after).map(order::keyOf).ifPresent(key -> rows.put(key, after));
          }
        });
  }
}
