package dev.nyala.chainbase;

/**
 * The writes to a {@link WritableState} since {@link WritableState#startUndoSession}. Sessions
 * nest. Each ends once, with one of these two methods, and an inner one ends before the outer.
 */
public interface UndoSession {
  /** Keeps the writes, as part of the enclosing session if there is one. */
  void squash();

  /** Takes the writes back, with the row ids that they used. */
  void undo();
}
