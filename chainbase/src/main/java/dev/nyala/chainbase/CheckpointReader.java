package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** A checkpoint that one reader holds open, whatever is committed after it. */
final class CheckpointReader implements AutoCloseable {
  private final Snapshot snapshot;
  private final long revision;
  private final @Nullable ReadCache cache;

  CheckpointReader(Snapshot snapshot, long revision, @Nullable ReadCache cache) {
    this.snapshot = snapshot;
    this.revision = revision;
    this.cache = cache;
  }

  /** Returns a second way to read this checkpoint, which ends when this one is closed. */
  CheckpointReader uncached() {
    return new CheckpointReader(snapshot, revision, null);
  }

  Snapshot snapshot() {
    return snapshot;
  }

  long revision() {
    return revision;
  }

  /** Returns the value that a key has once {@code changes} are applied, or null. */
  @Nullable Object get(Index<?> index, Changes changes, Key key) {
    Change change = changes.get(key);
    return change != null ? change.value() : get(index, key);
  }

  /** Returns the stored value of a key, or null. */
  @Nullable Object get(Index<?> index, Key key) {
    if (cache == null) {
      return load(index, key);
    }
    ReadCache.Hit hit = cache.find(index, key);
    if (hit != null) {
      return hit.value();
    }
    Object value = load(index, key);
    cache.offer(index, key, value);
    return value;
  }

  /** As {@link #get}, but a large payload is readable only until this checkpoint is closed. */
  @Nullable Object getInPlace(Table<?> table, Key key) {
    MemorySegment stored = snapshot.getInPlace(table.ordinal(), key);
    return stored == null ? null : table.decodeInPlace(stored);
  }

  @Nullable Key nearestKey(Index<?> index, KeyRange range, Direction direction) {
    return direction == Direction.ASCENDING
        ? snapshot.firstKey(index.ordinal(), range)
        : snapshot.lastKey(index.ordinal(), range);
  }

  MergeCursor scan(Index<?> index, Changes changes, KeyRange range, boolean ascending) {
    return new MergeCursor(index, changes, snapshot, range, ascending);
  }

  /** Returns a key that no stored key of the index is above. */
  Key upperBound(Index<?> index) {
    Key greatest = snapshot.upperBound(index.ordinal());
    return greatest == null ? Key.EMPTY : greatest;
  }

  @Override
  public void close() {
    snapshot.close();
  }

  private @Nullable Object load(Index<?> index, Key key) {
    byte[] bytes = snapshot.get(index.ordinal(), key);
    return bytes == null ? null : index.decode(bytes);
  }
}
