package dev.nyala.protocol;

import java.time.Instant;

/** An instant, in microseconds since 1970. Its text form stops at milliseconds. */
public record TimePoint(long micros) implements Comparable<TimePoint> {
  public static final TimePoint EPOCH = new TimePoint(0);
  public static final TimePoint MAX = new TimePoint(Long.MAX_VALUE);

  public static TimePoint of(String text) {
    return ofMillis(IsoTime.parseMillis(text));
  }

  public static TimePoint of(Instant instant) {
    return new TimePoint(instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000);
  }

  public static TimePoint ofMillis(long millis) {
    return new TimePoint(millis * 1000);
  }

  public long millis() {
    return micros / 1000;
  }

  public TimePoint plusMicros(long duration) {
    return new TimePoint(micros + duration);
  }

  public TimePoint plusSeconds(long seconds) {
    return plusMicros(seconds * 1_000_000);
  }

  public boolean isBefore(TimePoint other) {
    return micros < other.micros;
  }

  public boolean isAfter(TimePoint other) {
    return micros > other.micros;
  }

  public Instant toInstant() {
    return Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1000);
  }

  @Override
  public int compareTo(TimePoint other) {
    return Long.compare(micros, other.micros);
  }

  @Override
  public String toString() {
    if (micros < 0) {
      return IsoTime.formatNegative(micros);
    }
    StringBuilder text = IsoTime.format(micros / 1_000_000).append('.');
    return IsoTime.pad(text, millis() % 1000, 3).toString();
  }
}
