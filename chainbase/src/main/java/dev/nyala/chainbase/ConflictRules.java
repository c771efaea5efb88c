package dev.nyala.chainbase;

import java.util.function.LongUnaryOperator;

/** Says which parts of a schema's rows nearly all transactions touch, and so must not conflict. */
public interface ConflictRules {
  /** Whether only the steps of {@link WritableState#inOrder} use a table. None removes a row. */
  boolean isUsedInOrder(Table<?> table);

  /**
   * Whether a table's rows hold counters. Only {@link WritableState#count} and steps in order may
   * change such a row.
   */
  boolean hasCounters(Table<?> table);

  /** Whether two versions of a row are equal, apart from their counters. */
  boolean agree(Object read, Object current);

  /** Whether {@link #renumber} knows all the places that a table's ids go to. */
  boolean canRenumber(Table<?> table);

  /** Returns the table whose ids are in a table's rows: itself, or one that its rows refer to. */
  Table<?> sourceOfIds(Table<?> table);

  /** Returns a row with its id, if it holds one, replaced. */
  <R> R renumber(R row, LongUnaryOperator finalId);
}
