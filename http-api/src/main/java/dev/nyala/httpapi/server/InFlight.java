package dev.nyala.httpapi.server;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The requests being served and the bytes that they and their replies hold, over all connections.
 */
final class InFlight {
  /** What a request costs before its body, so that the limit on bytes bounds their number too. */
  static final int OVERHEAD_BYTES = 1_024;

  private final HttpSettings settings;
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong requests = new AtomicLong();

  InFlight(HttpSettings settings) {
    this.settings = settings;
  }

  /** Both count either way, and say whether the limit holds. */
  @CanIgnoreReturnValue
  boolean addBytes(long count) {
    return bytes.addAndGet(count) <= settings.maxBytesInFlight();
  }

  @CanIgnoreReturnValue
  boolean addRequests(int count) {
    return requests.addAndGet(count) <= settings.maxRequestsInFlight();
  }
}
