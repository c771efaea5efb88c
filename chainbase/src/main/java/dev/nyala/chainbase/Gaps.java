package dev.nyala.chainbase;

import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Ranges of one index that are known to hold no key, learnt from earlier searches.
 *
 * <p>They spare a repeated search the checkpoint store. Above all they spare it the removed keys
 * that pile up until the next checkpoint, which would make emptying a queue take quadratic time.
 */
final class Gaps {
  private static final int COUNT_MAX = 8_192;

  // By start. No two touch.
  private final TreeMap<Key, KeyRange> gaps = new TreeMap<>();

  /** Returns the range without the gap at its start, or null if nothing is left. */
  @Nullable KeyRange trimStart(KeyRange range) {
    KeyRange gap = gapAround(range.start());
    if (gap == null) {
      return range;
    }
    Key start = gap.end();
    return start != null && start.isBelow(range.end()) ? new KeyRange(start, range.end()) : null;
  }

  /** Returns the range without the gap at its end, or null if nothing is left. */
  @Nullable KeyRange trimEnd(KeyRange range) {
    Key end = range.end();
    Map.Entry<Key, KeyRange> entry = end == null ? gaps.lastEntry() : gaps.lowerEntry(end);
    if (entry == null || !reaches(entry.getValue(), end)) {
      return range;
    }
    return range.start().isBelow(entry.getKey()) ? range.below(entry.getKey()) : null;
  }

  /** Notes that a range holds no key. */
  void add(KeyRange empty) {
    if (empty.isEmpty()) {
      return;
    }
    Map.Entry<Key, KeyRange> before = gaps.floorEntry(empty.start());
    boolean joins = before != null && reaches(before.getValue(), empty.start());
    Key start = before != null && joins ? before.getKey() : empty.start();
    KeyRange joined = new KeyRange(start, empty.end());
    for (var next = gaps.ceilingEntry(start);
        next != null && reaches(joined, next.getKey());
        next = gaps.ceilingEntry(start)) {
      if (!reaches(joined, next.getValue().end())) {
        joined = new KeyRange(start, next.getValue().end());
      }
      gaps.remove(next.getKey());
    }
    put(joined);
  }

  /** Notes that a key has appeared. */
  void fill(Key key) {
    KeyRange gap = gapAround(key);
    if (gap != null) {
      gaps.remove(gap.start());
      put(gap.below(key));
      put(gap.above(key));
    }
  }

  private @Nullable KeyRange gapAround(Key key) {
    Map.Entry<Key, KeyRange> entry = gaps.floorEntry(key);
    return entry != null && key.isBelow(entry.getValue().end()) ? entry.getValue() : null;
  }

  private void put(KeyRange gap) {
    if (gaps.size() >= COUNT_MAX) {
      gaps.clear();
    }
    if (!gap.isEmpty()) {
      gaps.put(gap.start(), gap);
    }
  }

  /** Tells whether a range ends at or after {@code key}, where null is above all keys. */
  private static boolean reaches(KeyRange range, @Nullable Key key) {
    Key end = range.end();
    return end == null || (key != null && key.compareTo(end) <= 0);
  }
}
