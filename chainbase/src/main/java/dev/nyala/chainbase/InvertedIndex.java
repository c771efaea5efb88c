package dev.nyala.chainbase;

import java.util.Set;
import java.util.function.Function;

/**
 * Finds a table's rows by the numbers, called terms, of which each row holds any amount.
 *
 * <p>It costs nothing until {@link Database#build} has been called. From then on each checkpoint
 * updates it in the same commit. Execution never does: a search goes through the table's changes
 * that no checkpoint holds, so the index suits a table that is seldom written.
 *
 * @param <R> the row type
 */
public final class InvertedIndex<R> {
  /** A row, and the term by which it was found. */
  public record Hit<R>(long term, R row) {}

  private final String name;
  private final Table<R> table;
  private final Function<R, Set<Long>> terms;

  InvertedIndex(String name, Table<R> table, Function<R, Set<Long>> terms) {
    this.name = name;
    this.table = table;
    this.terms = terms;
  }

  String name() {
    return name;
  }

  Table<R> table() {
    return table;
  }

  Set<Long> termsOf(R row) {
    return terms.apply(row);
  }
}
