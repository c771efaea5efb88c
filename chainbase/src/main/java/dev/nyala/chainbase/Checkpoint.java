package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Snapshot;
import org.jspecify.annotations.Nullable;

/** A checkpoint that one reader holds open, whatever is committed after it. */
final class Checkpoint implements AutoCloseable {
  private final Snapshot snapshot;
  private final long revision;
  private final @Nullable ReadCache cache;

  Checkpoint(Snapshot snapshot, long revision, @Nullable ReadCache cache) {
    this.snapshot = snapshot;
    this.revision = revision;
    this.cache = cache;
  }

  /** Returns a second way to read this checkpoint, which ends when this one is closed. */
  Checkpoint uncached() {
    return new Checkpoint(snapshot, revision, null);
  }

  Snapshot snapshot() {
    return snapshot;
  }

  long revision() {
    return revision;
  }

  /** Returns the value that a key has once {@code changes} are applied, or null. */
  @Nullable Object get(Index<?> index, Changes changes, Key key, boolean mayBeStored) {
    Change change = changes.get(key);
    if (change != null) {
      return change.value();
    }
    if (!mayBeStored) {
      return null;
    }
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

  MergeCursor scan(Index<?> index, Changes changes, KeyRange range, boolean ascending) {
    return new MergeCursor(index, changes, snapshot, range, ascending);
  }

  /** Returns a key that no stored key of the index is above. */
  Key upperBound(Index<?> index) {
    CheckpointStore.Entry stored = snapshot.last(index.ordinal(), KeyRange.ALL);
    return stored == null ? Key.EMPTY : stored.key();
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
