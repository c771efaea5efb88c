package dev.nyala.httpapi;

import dev.nyala.protocol.json.JsonWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The limits on one page of a listing.
 *
 * @param maxTime null for none
 */
public record Paging(@Nullable Duration maxTime) {
  /** As in nodeos, unless the operator has lifted the time limit. */
  private static final int MAX_ROWS = 1_000;

  public static final int MAX_ROWS_WITHOUT_TIME_LIMIT = 1_000_000;

  /**
   * The operator's time limit spares this many rows, so that a cold JVM cuts no ordinary page
   * short.
   */
  private static final int UNTIMED_ROWS = 100;

  /** Leaves room in a reply for their JSON, which is larger. */
  static final int MAX_BYTES = JsonWriter.MAX_BYTES / 8;

  /** The rows of a page, and the first one after it. */
  public record Page<T>(List<T> rows, Optional<T> next) {}

  /** A page has at least one row, if any is asked for, so that paging always advances. */
  public <T> Page<T> take(Iterable<T> all, long limit, Optional<Long> timeLimitMs) {
    return take(all, limit, timeLimitMs, _ -> 0);
  }

  /** The same, but the page also ends once its rows hold {@link #MAX_BYTES}. */
  public <T> Page<T> take(
      Iterable<T> all, long limit, Optional<Long> timeLimitMs, ToLongFunction<T> sizeOf) {
    long started = System.nanoTime();
    long callersNanos = timeLimitMs.map(TimeUnit.MILLISECONDS::toNanos).orElse(Long.MAX_VALUE);
    long ourNanos = maxTime == null ? Long.MAX_VALUE : maxTime.toNanos();
    long count = Math.min(limit, maxTime == null ? MAX_ROWS_WITHOUT_TIME_LIMIT : MAX_ROWS);
    var rows = new ArrayList<T>();
    Iterator<T> next = all.iterator();
    long bytes = 0;
    while (rows.size() < count && bytes < MAX_BYTES && next.hasNext()) {
      rows.add(next.next());
      bytes += sizeOf.applyAsLong(rows.getLast());
      if (System.nanoTime() - started
          >= (rows.size() < UNTIMED_ROWS ? callersNanos : Math.min(callersNanos, ourNanos))) {
        break;
      }
    }
    return new Page<>(rows, next.hasNext() ? Optional.of(next.next()) : Optional.empty());
  }
}
