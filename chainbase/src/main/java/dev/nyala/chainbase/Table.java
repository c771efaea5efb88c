package dev.nyala.chainbase;

import java.util.function.Function;

/**
 * A set of immutable rows, and the index of them by primary key. That index is the fastest, so the
 * primary key should be what rows are most often found by. An update cannot change it.
 *
 * @param <R> the row type
 */
public final class Table<R> extends Index<R> {
  private final RowCodec<R> codec;
  private final Function<R, Key> primaryKey;

  Table(String name, int ordinal, RowCodec<R> codec, Function<R, Key> primaryKey) {
    super(name, ordinal);
    this.codec = codec;
    this.primaryKey = primaryKey;
  }

  @Override
  public Table<R> table() {
    return this;
  }

  @Override
  public Key keyOf(R row) {
    return primaryKey.apply(row);
  }

  /** Estimates the heap bytes that a row holds. */
  public int weightOf(R row) {
    return codec.weight(row);
  }

  @Override
  R row(Object value, StateReader state) {
    return row(value);
  }

  @Override
  byte[] encode(Object value) {
    return codec.encode(row(value));
  }

  @Override
  Object decode(byte[] bytes) {
    return codec.decode(bytes);
  }

  @Override
  int weight(Object value) {
    return weightOf(row(value));
  }

  @SuppressWarnings("unchecked") // Only rows of this table are ever filed under it.
  R row(Object value) {
    return (R) value;
  }
}
