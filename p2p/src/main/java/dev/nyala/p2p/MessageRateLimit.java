package dev.nyala.p2p;

/** How much of the P2P loop's time one peer may take in a second, counted in small messages. */
final class MessageRateLimit {
  /** Hundreds of times what an honest peer sends. */
  private static final long MESSAGES_PER_SECOND = 5_000;

  private static final int BYTES_PER_MESSAGE = 4_096;

  private long left = MESSAGES_PER_SECOND;

  void spend(long messages, long bytes) {
    left -= messages + bytes / BYTES_PER_MESSAGE;
  }

  /** Once a second. A debt carries over; what was not used does not. */
  void renew() {
    left = Math.min(left, 0) + MESSAGES_PER_SECOND;
  }

  boolean isUsedUp() {
    return left < 0;
  }
}
