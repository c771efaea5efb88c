package dev.nyala.chainbase;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.List;

/** Rows of an {@link Origin}, and the ranges in which it has no others. */
public final class FetchedRows {
  record Row<R>(Table<R> table, Key key, R row) {}

  record Whole(Index<?> index, KeyRange range) {}

  final List<Row<?>> rows = new ArrayList<>();
  final List<Whole> ranges = new ArrayList<>();

  /** Adds a row. */
  @CanIgnoreReturnValue
  public <R> FetchedRows add(Table<R> table, R row) {
    return addAt(table, table.keyOf(row), row);
  }

  /** Adds a row under a key of the caller's choice. Only under its own is it in other indices. */
  @CanIgnoreReturnValue
  public <R> FetchedRows addAt(Table<R> table, Key key, R row) {
    rows.add(new Row<>(table, key, row));
    return complete(table, KeyRange.only(key));
  }

  /** Says that every row in this range has been delivered, now or before. */
  @CanIgnoreReturnValue
  public FetchedRows complete(Index<?> index, KeyRange range) {
    if (!range.isEmpty()) {
      ranges.add(new Whole(index, range));
    }
    return this;
  }

  /** Tells whether a search of this range, from its start or its end, would get any further. */
  public boolean reaches(Index<?> index, KeyRange range, boolean ascending) {
    Direction direction = ascending ? Direction.ASCENDING : Direction.DESCENDING;
    return ranges.stream()
        .anyMatch(
            whole ->
                whole.index().equals(index) && KnownRanges.meets(whole.range(), range, direction));
  }
}
