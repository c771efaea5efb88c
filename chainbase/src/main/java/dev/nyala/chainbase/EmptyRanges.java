package dev.nyala.chainbase;

import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Ranges of one index that are known to hold no key, learnt from earlier searches.
 *
 * <p>They spare a repeated search the checkpoint store. Above all they spare it the removed keys
 * that pile up until the next checkpoint, which would make emptying a queue take quadratic time. A
 * gap over such keys is therefore kept for as long as they are, unless keeping the gaps up to date
 * has cost more than finding them again would.
 */
final class EmptyRanges {
  /** The revision of the newest removal in a gap that has none. */
  static final long NO_REMOVAL = -1;

  private static final int COUNT_MAX = 8_192;

  /** The writes without a search between them that any gaps are worth. */
  private static final int UPKEEP_MIN = 256;

  private record Gap(KeyRange range, long removedIn) {}

  // By start. No two touch.
  private final TreeMap<Key, Gap> gaps = new TreeMap<>();
  private int thinAt = COUNT_MAX;

  /** The removed keys that searches have passed. */
  private long worth;

  /** The keys that have appeared since the last search. */
  private long upkeep;

  /** Notes that a search has passed a removed key. */
  void notePassed() {
    worth++;
  }

  /** Returns the range without the gap at its start, or null if nothing is left. */
  @Nullable KeyRange trimStart(KeyRange range) {
    upkeep = 0;
    Gap gap = gapAround(range.start());
    if (gap == null) {
      return range;
    }
    Key start = gap.range().end();
    return start != null && start.isBelow(range.end()) ? new KeyRange(start, range.end()) : null;
  }

  /** Returns the range without the gap at its end, or null if nothing is left. */
  @Nullable KeyRange trimEnd(KeyRange range) {
    upkeep = 0;
    Key end = range.end();
    Map.Entry<Key, Gap> entry = end == null ? gaps.lastEntry() : gaps.lowerEntry(end);
    if (entry == null || !reaches(entry.getValue().range(), end)) {
      return range;
    }
    return range.start().isBelow(entry.getKey()) ? range.below(entry.getKey()) : null;
  }

  /** Notes that a range holds no key, and the revision that last removed one there. */
  void add(KeyRange empty, long removedIn) {
    if (empty.isEmpty()) {
      return;
    }
    Map.Entry<Key, Gap> before = gaps.floorEntry(empty.start());
    boolean joins = before != null && reaches(before.getValue().range(), empty.start());
    Key start = before != null && joins ? before.getKey() : empty.start();
    KeyRange joined = new KeyRange(start, empty.end());
    long newest = removedIn;
    for (var next = gaps.ceilingEntry(start);
        next != null && reaches(joined, next.getKey());
        next = gaps.ceilingEntry(start)) {
      Gap gap = next.getValue();
      if (!reaches(joined, gap.range().end())) {
        joined = new KeyRange(start, gap.range().end());
      }
      newest = Math.max(newest, gap.removedIn());
      gaps.remove(next.getKey());
    }
    put(joined, newest);
  }

  /** Notes that a key has appeared. Forgets all gaps if they are no longer worth their upkeep. */
  void fill(Key key) {
    if (gaps.isEmpty()) {
      return;
    }
    if (++upkeep > UPKEEP_MIN + worth) {
      gaps.clear();
      worth = 0;
      upkeep = 0;
      return;
    }
    Gap gap = gapAround(key);
    if (gap != null) {
      gaps.remove(gap.range().start());
      put(gap.range().below(key), gap.removedIn());
      put(gap.range().above(key), gap.removedIn());
    }
  }

  /** Mends the gap that a key split, now that the key has gone without a trace. */
  void reopen(Key key) {
    if (!gaps.isEmpty() && gaps.containsKey(key.successor())) {
      add(new KeyRange(key, key.successor()), NO_REMOVAL);
    }
  }

  /** If there are too many, forgets those whose removals a checkpoint or a spill holds. */
  void thin(long heapBase) {
    if (gaps.size() >= thinAt) {
      gaps.values().removeIf(gap -> gap.removedIn() <= heapBase);
      thinAt = Math.max(COUNT_MAX, 2 * gaps.size());
    }
  }

  private @Nullable Gap gapAround(Key key) {
    Map.Entry<Key, Gap> entry = gaps.floorEntry(key);
    return entry != null && key.isBelow(entry.getValue().range().end()) ? entry.getValue() : null;
  }

  private void put(KeyRange range, long removedIn) {
    if (!range.isEmpty()) {
      gaps.put(range.start(), new Gap(range, removedIn));
    }
  }

  /** Tells whether a range ends at or after {@code key}, where null is above all keys. */
  private static boolean reaches(KeyRange range, @Nullable Key key) {
    Key end = range.end();
    return end == null || (key != null && key.compareTo(end) <= 0);
  }
}
