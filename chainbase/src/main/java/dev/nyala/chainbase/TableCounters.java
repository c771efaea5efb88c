package dev.nyala.chainbase;

/** The row count and next row id of every table. Those of a root are never changed. */
final class TableCounters {
  private final long[] values;

  TableCounters(Schema schema) {
    this(new long[2 * schema.indices().size()]);
  }

  private TableCounters(long[] values) {
    this.values = values;
  }

  TableCounters copy() {
    return new TableCounters(values.clone());
  }

  long rowCount(Table<?> table) {
    return values[2 * table.ordinal()];
  }

  long nextId(Table<?> table) {
    return values[2 * table.ordinal() + 1];
  }

  void add(Table<?> table, long rows, long ids) {
    values[2 * table.ordinal()] += rows;
    values[2 * table.ordinal() + 1] += ids;
  }
}
