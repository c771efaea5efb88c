package dev.nyala.chainbase;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The tables and indices of a database. Immutable, so it and they can be constants:
 *
 * {@snippet :
 * private static final Schema.Builder BUILDER = Schema.builder();
 * static final Table<Account> ACCOUNTS = BUILDER.table("account", CODEC, a -> Key.of(a.name()));
 * static final Index<Account> BY_ID = BUILDER.index(ACCOUNTS, "id", a -> Key.of(a.id()));
 * static final Schema SCHEMA = BUILDER.build();
 * }
 */
public final class Schema {
  private final List<Index<?>> indices;
  private final Index<?>[][] secondaries;
  private final List<InvertedIndex<?>> inverted;

  private Schema(List<Index<?>> indices, List<InvertedIndex<?>> inverted) {
    this.inverted = List.copyOf(inverted);
    this.indices = List.copyOf(indices);
    secondaries = new Index<?>[indices.size()][];
    for (Index<?> owner : indices) {
      secondaries[owner.ordinal()] =
          indices.stream()
              .filter(index -> index.table().equals(owner) && !index.equals(owner))
              .toArray(Index<?>[]::new);
    }
  }

  /** Starts an empty schema. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the tables in the order of their declaration. */
  public List<Table<?>> tables() {
    List<Table<?>> tables = new ArrayList<>();
    for (Index<?> index : indices) {
      if (index instanceof Table<?> table) {
        tables.add(table);
      }
    }
    return tables;
  }

  /** Returns the names of the tables and indices, which are the spaces of the checkpoint store. */
  List<String> names() {
    return indices.stream().map(Index::name).toList();
  }

  /** Returns the tables and their secondary indices, in the order of their declaration. */
  public List<Index<?>> indices() {
    return indices;
  }

  List<InvertedIndex<?>> invertedIndices() {
    return inverted;
  }

  @SuppressWarnings("unchecked") // The constructor files each index under its own table.
  <R> Index<R>[] secondariesOf(Table<R> table) {
    return (Index<R>[]) secondaries[table.ordinal()];
  }

  /** Declares tables and indices. */
  public static final class Builder {
    private final List<Index<?>> indices = new ArrayList<>();
    private final List<InvertedIndex<?>> inverted = new ArrayList<>();

    private Builder() {}

    /** Declares a table. A table of one row can use {@link Key#EMPTY} as the key. */
    public <R> Table<R> table(String name, RowCodec<R> codec, Function<R, Key> primaryKey) {
      Table<R> table = new Table<>(name, indices.size(), codec, primaryKey);
      add(table);
      return table;
    }

    /** Declares a secondary index. It leaves out the rows for which {@code key} gives null. */
    public <R> Index<R> index(Table<R> table, String name, Function<R, @Nullable Key> key) {
      if (!indices.contains(table)) {
        throw new IllegalArgumentException("Table " + table + " belongs to another schema");
      }
      Index<R> index = new Index.Secondary<>(table + "." + name, indices.size(), table, key);
      add(index);
      return index;
    }

    /** Declares an inverted index. A store that was written without it can still be opened. */
    public <R> InvertedIndex<R> invertedIndex(
        Table<R> table, String name, Function<R, Set<Long>> terms) {
      var index = new InvertedIndex<>("(" + table + "." + name + ")", table, terms);
      inverted.add(index);
      return index;
    }

    /** Returns the schema of all that was declared. */
    public Schema build() {
      return new Schema(indices, inverted);
    }

    private void add(Index<?> index) {
      for (Index<?> other : indices) {
        if (other.name().equals(index.name())) {
          throw new IllegalArgumentException(index + " is declared twice");
        }
      }
      indices.add(index);
    }
  }
}
