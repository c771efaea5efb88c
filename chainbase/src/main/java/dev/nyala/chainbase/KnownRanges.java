package dev.nyala.chainbase;

import static java.util.Objects.requireNonNull;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * A set of bounded ranges, stored in one space from each start to its end. Ranges that touch are
 * joined.
 */
record KnownRanges(int space) {
  /** Tells whether {@code known} has the edge of {@code range} from which a search sets out. */
  static boolean meets(KeyRange known, KeyRange range, Direction direction) {
    if (direction == Direction.ASCENDING) {
      return known.contains(range.start());
    }
    Key end = requireNonNull(range.end());
    return known.start().isBelow(end) && !requireNonNull(known.end()).isBelow(end);
  }

  /** Returns the known range that {@link #meets} this one, or null. */
  @Nullable KeyRange atEdgeOf(Snapshot store, KeyRange range, Direction direction) {
    Key limit = direction == Direction.ASCENDING ? range.start().successor() : range.end();
    KeyRange known = rangeOf(store.last(space, new KeyRange(Key.EMPTY, limit)));
    return known != null && meets(known, range, direction) ? known : null;
  }

  boolean contains(Snapshot store, Key key) {
    return atEdgeOf(store, KeyRange.only(key), Direction.ASCENDING) != null;
  }

  void add(Batch batch, KeyRange range) {
    Key start = range.start();
    Key end = requireNonNull(range.end());
    for (KeyRange last; (last = rangeOf(batch.last(space, KeyRange.ALL.through(end)))) != null; ) {
      Key lastEnd = requireNonNull(last.end());
      if (lastEnd.isBelow(start)) {
        break;
      }
      batch.delete(space, last.start());
      start = last.start().isBelow(start) ? last.start() : start;
      end = end.isBelow(lastEnd) ? lastEnd : end;
    }
    batch.put(space, start, end.toBytes());
  }

  private static @Nullable KeyRange rangeOf(@Nullable Entry entry) {
    return entry == null ? null : new KeyRange(entry.key(), Key.ofBytes(entry.value()));
  }
}
