package dev.nyala.protocol;

/** An instant, in whole seconds since 1970. It has 32 unsigned bits and wraps, as in nodeos. */
public record TimePointSec(long seconds) implements Comparable<TimePointSec> {
  public static final TimePointSec EPOCH = new TimePointSec(0);
  public static final TimePointSec MAX = new TimePointSec(0xffff_ffffL);

  public TimePointSec {
    seconds &= 0xffff_ffffL;
  }

  public static TimePointSec of(String text) {
    return of(TimePoint.of(text));
  }

  /** Rounds down to the second. */
  public static TimePointSec of(TimePoint time) {
    return new TimePointSec(time.micros() / 1_000_000);
  }

  public TimePointSec plusSeconds(long duration) {
    return new TimePointSec(seconds + duration);
  }

  public TimePoint toTimePoint() {
    return new TimePoint(seconds * 1_000_000);
  }

  @Override
  public int compareTo(TimePointSec other) {
    return Long.compare(seconds, other.seconds);
  }

  @Override
  public String toString() {
    return IsoTime.format(seconds).toString();
  }
}
