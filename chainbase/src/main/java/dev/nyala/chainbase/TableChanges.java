package dev.nyala.chainbase;

import java.util.List;

/**
 * What one layer did to one table, in the orders in which nodeos reports it to history clients.
 *
 * <p>A row that was rewritten unchanged counts as modified. One that was removed and inserted again
 * is both removed and inserted. One that was inserted and then removed does not appear.
 *
 * @param modified older rows that remain, the one whose first update came last being first
 * @param removed older rows as they were before the layer, the last to be removed being first
 * @param inserted new rows as they are now, in the order of their ids
 * @param <R> the row type
 */
public record TableChanges<R>(List<Modified<R>> modified, List<R> removed, List<R> inserted) {
  /** A row before the layer and after it. */
  public record Modified<R>(R before, R after) {}

  /** Tells whether the table was left alone. */
  public boolean isEmpty() {
    return modified.isEmpty() && removed.isEmpty() && inserted.isEmpty();
  }
}
