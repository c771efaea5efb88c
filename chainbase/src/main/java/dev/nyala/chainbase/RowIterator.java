package dev.nyala.chainbase;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** An iterator that looks for a row only when it is asked for one. */
abstract class RowIterator<R> implements Iterator<R> {
  private @Nullable R upcoming;
  private boolean ended;

  /** Returns the next row, or null at the end. */
  abstract @Nullable R find();

  @Override
  public final boolean hasNext() {
    if (upcoming == null && !ended) {
      upcoming = find();
      ended = upcoming == null;
    }
    return !ended;
  }

  @Override
  public final R next() {
    R row = hasNext() ? upcoming : null;
    if (row == null) {
      throw new NoSuchElementException();
    }
    upcoming = null;
    return row;
  }
}
