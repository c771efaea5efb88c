package dev.nyala.chain.snapshot;

import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Table;

/** Takes the rows of a snapshot as they are read. */
public interface RowSink {
  /** The id that the table's next row gets. */
  long nextId(Table<?> table);

  <R> void insert(Table<R> table, R row);

  static RowSink into(BulkLoad load) {
    return new RowSink() {
      @Override
      public long nextId(Table<?> table) {
        return load.nextId(table);
      }

      @Override
      public <R> void insert(Table<R> table, R row) {
        load.insert(table, row);
      }
    };
  }
}
