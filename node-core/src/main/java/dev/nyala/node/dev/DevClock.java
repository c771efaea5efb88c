package dev.nyala.node.dev;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/**
 * A development chain's time: another clock's plus an offset that only grows, but for a revert.
 * Thread-safe.
 */
public final class DevClock implements InstantSource {
  private final InstantSource base;
  private volatile Duration offset;

  private DevClock(InstantSource base, Duration offset) {
    this.base = base;
    this.offset = offset;
  }

  /** One that keeps pace with {@code base}, starting this far behind it. */
  static DevClock behind(InstantSource base, Duration lag) {
    return new DevClock(base, lag.negated());
  }

  /** One that moves only when it is told to. */
  public static DevClock standingAt(Instant time) {
    return new DevClock(InstantSource.fixed(time), Duration.ZERO);
  }

  @Override
  public Instant instant() {
    return base.instant().plus(offset);
  }

  /** Does nothing if it is that late already. */
  synchronized void catchUpTo(Instant time) {
    Duration needed = Duration.between(base.instant(), time);
    if (needed.compareTo(offset) > 0) {
      offset = needed;
    }
  }

  Duration offset() {
    return offset;
  }

  synchronized void restore(Duration earlierOffset) {
    offset = earlierOffset;
  }
}
