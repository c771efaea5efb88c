package dev.nyala.chainbase;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An order of a table's rows, by a key that no two rows share. To order by something that rows do
 * share, end the key with the row's id or primary key.
 *
 * @param <R> the row type
 */
public abstract sealed class Index<R> permits Table, Index.Secondary {
  private static final int ENTRY_OVERHEAD = 96;

  private final String name;
  private final int ordinal;

  Index(String name, int ordinal) {
    this.name = name;
    this.ordinal = ordinal;
  }

  /** Returns the name under which the index is stored. */
  public final String name() {
    return name;
  }

  /** Returns the table whose rows this index orders. */
  public abstract Table<R> table();

  /** Returns the key of a row, or null if this index leaves the row out. */
  public abstract @Nullable Key keyOf(R row);

  final int ordinal() {
    return ordinal;
  }

  /** Returns the row that an entry's value stands for. */
  abstract R row(Object value, StateReader state);

  /** Encodes an entry's value: the row in a table, its primary key in a secondary index. */
  abstract byte[] encode(Object value);

  abstract Object decode(byte[] bytes);

  /** As {@link #decode}, but a row's payload stays in {@code stored} if it is a large one. */
  Object decodeInPlace(MemorySegment stored) {
    return decode(stored.toArray(JAVA_BYTE));
  }

  abstract int weight(Object value);

  /** Returns the payload of an entry's row, if it is large enough to be kept off the heap. */
  @Nullable MemorySegment largePayload(@Nullable Object value) {
    return null;
  }

  /** Estimates the heap bytes of an entry in a cache or a tree. */
  final int entryWeight(Key key, @Nullable Object value) {
    return ENTRY_OVERHEAD + key.length() + (value == null ? 0 : weight(value));
  }

  /** Hashes a key for a table that all indices share. */
  final int hash(Key key) {
    return key.hashCode() + ordinal * 0x9E3779B9;
  }

  @Override
  public final String toString() {
    return name;
  }

  /** Maps keys to primary keys, so that a write which keeps the key leaves the index alone. */
  static final class Secondary<R> extends Index<R> {
    private final Table<R> table;
    private final Function<R, @Nullable Key> key;

    Secondary(String name, int ordinal, Table<R> table, Function<R, @Nullable Key> key) {
      super(name, ordinal);
      this.table = table;
      this.key = key;
    }

    @Override
    public Table<R> table() {
      return table;
    }

    @Override
    public @Nullable Key keyOf(R row) {
      return key.apply(row);
    }

    @Override
    R row(Object value, StateReader state) {
      return state.require(table, (Key) value);
    }

    @Override
    byte[] encode(Object value) {
      return ((Key) value).toBytes();
    }

    @Override
    Object decode(byte[] bytes) {
      return Key.ofBytes(bytes);
    }

    @Override
    int weight(Object value) {
      return ((Key) value).length();
    }
  }
}
