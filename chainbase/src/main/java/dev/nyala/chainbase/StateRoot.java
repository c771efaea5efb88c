package dev.nyala.chainbase;

/**
 * One state of all the tables, such as the state after a block. It never changes, shares nearly all
 * its memory with its parent, and needs no closing.
 *
 * <p>A root can be read and built upon while it is the newest checkpoint or descends from it.
 */
public final class StateRoot {
  private final Lineage lineage;
  private final TableCounters counters;
  private final long bytesWritten;

  // Rebasing swaps in a smaller overlay that stands for the same state.
  private volatile Overlay overlay;

  StateRoot(Lineage lineage, Overlay overlay, TableCounters counters, long bytesWritten) {
    this.lineage = lineage;
    this.overlay = overlay;
    this.counters = counters;
    this.bytesWritten = bytesWritten;
  }

  /** Returns one more than the parent's revision. An empty database is at revision 0. */
  public long revision() {
    return lineage.revision();
  }

  /** Returns the number of rows in a table. */
  public long rowCount(Table<?> table) {
    return counters.rowCount(table);
  }

  /** Tells whether this root can still become a checkpoint, as far as spills go. */
  public boolean canBeSaved() {
    return !lineage.isInsideSpill();
  }

  Lineage lineage() {
    return lineage;
  }

  TableCounters counters() {
    return counters;
  }

  /** Returns the heap bytes of all the changes that led here since the database was opened. */
  long bytesWritten() {
    return bytesWritten;
  }

  Overlay overlay() {
    return overlay;
  }

  void replaceOverlay(Overlay rebased) {
    overlay = rebased;
  }
}
