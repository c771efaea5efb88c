package dev.nyala.chainbase;

import static java.util.Objects.requireNonNull;

import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;

/** The end of a range from which an ordered search sets out. */
enum Direction {
  ASCENDING,
  DESCENDING;

  /** Returns the first key that the range could hold, or null if there is no such one key. */
  @Nullable Key edge(KeyRange range) {
    Key end = range.end();
    return this == ASCENDING ? range.start() : end == null ? null : end.predecessor();
  }

  /** Keeps the keys that are met before {@code key}. */
  KeyRange before(KeyRange range, Key key) {
    return this == ASCENDING ? range.below(key) : range.above(key);
  }

  /** Keeps {@code key}, and the keys that are met before it. */
  KeyRange through(KeyRange range, Key key) {
    return this == ASCENDING ? range.through(key) : range.from(key);
  }

  /** Keeps the keys that are met after {@code key}. */
  KeyRange after(KeyRange range, Key key) {
    return this == ASCENDING ? range.above(key) : range.below(key);
  }

  /** Keeps the keys that are met after a bounded range. */
  KeyRange beyond(KeyRange range, KeyRange passed) {
    return this == ASCENDING
        ? range.from(requireNonNull(passed.end()))
        : range.below(passed.start());
  }

  /** Tells whether a range starts just after {@code key}. */
  boolean resumes(KeyRange range, Key key) {
    return this == ASCENDING ? range.start().isSuccessorOf(key) : key.equals(range.end());
  }

  @Nullable Change nearest(Changes tree, KeyRange range) {
    Change change = this == ASCENDING ? tree.ceiling(range.start()) : tree.lower(range.end());
    return change != null && range.contains(change.key()) ? change : null;
  }

  @Nullable Key nearest(NavigableSet<Key> keys, KeyRange range) {
    if (keys.isEmpty()) {
      return null;
    }
    Key end = range.end();
    Key key =
        this == ASCENDING
            ? keys.ceiling(range.start())
            : end == null ? keys.last() : keys.lower(end);
    return key != null && range.contains(key) ? key : null;
  }

  /** Returns whichever is met first, where null is never met. */
  @Nullable Key nearer(@Nullable Key one, @Nullable Key other) {
    if (one == null || other == null) {
      return one == null ? other : one;
    }
    return one.isBelow(other) == (this == ASCENDING) ? one : other;
  }

  CheckpointStore.@Nullable Entry nearest(
      CheckpointStore.Snapshot store, int space, KeyRange range) {
    return this == ASCENDING ? store.first(space, range) : store.last(space, range);
  }

  /** Returns the range without the gap that it starts in, or null if nothing is left. */
  @Nullable KeyRange skipGap(EmptyRanges gaps, KeyRange range) {
    if (range.isEmpty()) {
      return null;
    }
    return this == ASCENDING ? gaps.trimStart(range) : gaps.trimEnd(range);
  }
}
