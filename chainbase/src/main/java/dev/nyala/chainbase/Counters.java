package dev.nyala.chainbase;

/** The row count and next row id of every table. Those of a root are never changed. */
final class Counters {
  private final long[] values;

  Counters(Schema schema) {
    this(new long[2 * schema.indices().size()]);
  }

  private Counters(long[] values) {
    this.values = values;
  }

  Counters copy() {
    return new Counters(values.clone());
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
