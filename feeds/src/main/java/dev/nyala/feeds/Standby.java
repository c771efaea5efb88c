package dev.nyala.feeds;

import java.time.Duration;
import java.time.Instant;

/**
 * Decides when a node may take a stream over. Taking it fences off whichever node wrote before, so
 * two nodes that did not wait for each other would do that in turn for ever.
 */
final class Standby {
  /** A few blocks. A node that starts or connects again watches the cursor for this long. */
  static final Duration FIRST_LOOK = Duration.ofSeconds(2);

  /** Once it knows of another writer, that one must be silent for this long. */
  static final Duration PATIENCE = Duration.ofSeconds(30);

  /** No transaction stays open for longer. */
  private static final Duration MAX_PATIENCE = Duration.ofMinutes(15);

  private Duration patience = FIRST_LOOK;
  private long lastEnd = -1;
  private int movesSeen;
  private Instant quietSince = Instant.EPOCH;

  /** Forgets what it saw, for a silence counts only while the sink can be reached. */
  void reconnected() {
    lastEnd = -1;
    movesSeen = 0;
  }

  /**
   * Notes a look at the cursor.
   *
   * @param end what {@link Sink#progress} gave
   */
  boolean mayTakeOver(long end, Instant now) {
    if (end != lastEnd) {
      movesSeen += lastEnd < 0 ? 0 : 1;
      // One move may be the server finishing this node's own last commit.
      if (movesSeen > 1 && !knowsAnotherWriter()) {
        patience = PATIENCE;
      }
      lastEnd = end;
      quietSince = now;
    }
    return (end == 0 && !knowsAnotherWriter()) || !now.isBefore(quietSince.plus(patience));
  }

  /**
   * Another node has taken over. It may have been silent only because it had much to read, so
   * double the wait before this node takes over again.
   */
  void fenced() {
    Duration doubled = knowsAnotherWriter() ? patience.multipliedBy(2) : PATIENCE;
    patience = doubled.compareTo(MAX_PATIENCE) < 0 ? doubled : MAX_PATIENCE;
  }

  /** This node has published all that it has. */
  void caughtUp() {
    patience = FIRST_LOOK;
  }

  boolean knowsAnotherWriter() {
    return !patience.equals(FIRST_LOOK);
  }

  Duration patience() {
    return patience;
  }
}
