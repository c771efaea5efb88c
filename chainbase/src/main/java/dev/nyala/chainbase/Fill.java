package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;

/**
 * The filling of an empty store: first with entries that come in order, then with any that are
 * left. The store stays empty until the batch of {@link #finish} is committed.
 */
public interface Fill extends AutoCloseable {
  /** Takes entries of one space, on one thread at a time. */
  interface Appender {
    /**
     * Adds the entry that a cursor stands on, and tells whether it did. It declines a key that is
     * not above all that it took, and may decline any other.
     */
    boolean append(EntryCursor entry);
  }

  /** Returns a space's one appender. Those of different spaces can work side by side. */
  default Appender appenderOf(int space) {
    return _ -> false;
  }

  /** Ends the appending, and starts a batch of any size for the entries that were declined. */
  Batch finish();

  /** Drops whatever was not committed. It follows the batch's closing. */
  @Override
  default void close() {}
}
