package dev.nyala.chain.block;

/**
 * Whether running one kind of transaction ahead has paid. While it does not, that kind waits for
 * its turn, for a pause that doubles each time.
 */
final class TrackRecord {
  /** How many attempts are judged together, and how many of them must have paid. */
  static final int SAMPLE = 32;

  static final int PAID_MIN = SAMPLE / 4;

  /** The pause, in transactions of the kind. */
  static final int PAUSE_MIN = 256;

  static final int PAUSE_MAX = 32_768;

  private int sampled;
  private int paid;
  private int pauseLeft;
  private int nextPause = PAUSE_MIN;

  /** Decides for the next transaction, and counts it towards the end of a pause. */
  boolean admits() {
    if (pauseLeft == 0) {
      return true;
    }
    pauseLeft--;
    return false;
  }

  /** Attempts that were admitted before a pause began count for nothing. */
  void note(boolean hasPaid) {
    if (pauseLeft > 0) {
      return;
    }
    paid += hasPaid ? 1 : 0;
    if (++sampled < SAMPLE) {
      return;
    }
    boolean pays = paid >= PAID_MIN;
    pauseLeft = pays ? 0 : nextPause;
    nextPause = pays ? PAUSE_MIN : Math.min(2 * nextPause, PAUSE_MAX);
    sampled = 0;
    paid = 0;
  }
}
