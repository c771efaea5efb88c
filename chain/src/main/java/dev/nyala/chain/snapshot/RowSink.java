package dev.nyala.chain.snapshot;

import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Table;
import java.util.HashMap;

/** Takes the rows of a snapshot as they are read. */
public interface RowSink {
  /** The id that the table's next row gets. */
  long nextId(Table<?> table);

  <R> void insert(Table<R> table, R row);

  /** Takes a row that is still bytes, and that the next one will replace. */
  default void insert(FlatRow row) {
    row.decodeInto(this);
  }

  /** Follows each section. The tables that have rows by then get no more from the snapshot. */
  default void endSection() {}

  /** Keeps nothing, for reading a snapshot only to see that it is whole. */
  static RowSink discarding() {
    var counts = new HashMap<Table<?>, Long>();
    return new RowSink() {
      @Override
      public long nextId(Table<?> table) {
        return counts.getOrDefault(table, 0L);
      }

      @Override
      public <R> void insert(Table<R> table, R row) {
        counts.merge(table, 1L, Long::sum);
      }
    };
  }

  /** For a load that gets no other rows. */
  static RowSink into(BulkLoad load) {
    return into(load, load::completeTables);
  }

  static RowSink into(BulkLoad load, Runnable afterSection) {
    return new RowSink() {
      @Override
      public long nextId(Table<?> table) {
        return load.nextId(table);
      }

      @Override
      public <R> void insert(Table<R> table, R row) {
        load.insert(table, row);
      }

      @Override
      public void insert(FlatRow row) {
        row.storeIn(load);
      }

      @Override
      public void endSection() {
        afterSection.run();
      }
    };
  }
}
