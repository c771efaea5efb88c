package dev.nyala.feeds;

import dev.nyala.feeds.record.FeedRecord;
import java.io.IOException;
import java.util.Optional;

/**
 * One connection to a feed's destination, which also keeps the cursor. After any failure it is
 * closed, and a new one learns what was committed. All but {@link #close} is for the feed's thread,
 * and may block: that is the feed's back-pressure.
 */
public interface Sink extends AutoCloseable {
  /**
   * When to commit.
   *
   * @param bytes a batch ends with the block that takes it to this size
   * @param splitBytes at this size it ends within a block, such as one with a whole state. With 0,
   *     the cursor names each action and row before that is written
   */
  record Batching(long bytes, long splitBytes) {}

  Batching batching();

  /**
   * A number that is 0 before the first commit, and changes with each. Asking disturbs no other
   * writer. A destination that no other node can write to has no need to tell.
   */
  default long progress() throws IOException {
    return 0;
  }

  /** Fences off any other writer, and returns the last cursor that was committed. */
  Optional<StreamCursor> takeOver() throws IOException;

  /**
   * Returns about how many bytes that adds to the batch, which is 0 if it has no use for the
   * record.
   */
  long write(FeedRecord record) throws IOException;

  /**
   * Stores the cursor once, or at once as, the records since the last commit are safe.
   *
   * @throws ReplacedException if another node has taken over
   */
  void commit(StreamCursor cursor) throws IOException;

  /**
   * Drops all that follows the cursor's last block, and stores the cursor. Nothing is uncommitted.
   * The chain may return to the lost branch, so no crash may leave the old cursor without its
   * records.
   */
  void undo(StreamCursor cursor) throws IOException;

  /** Is called at least once a second while there is nothing to publish. */
  default void idle() throws IOException {}

  /**
   * Any thread; it makes a call that is waiting fail. What was not committed is published again.
   */
  @Override
  void close();
}
