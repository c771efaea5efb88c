package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Walks a range of one index as it is when a tree of changes is laid over the checkpoint. */
final class MergeCursor {
  private final Index<?> index;
  private final Changes changes;
  private final Snapshot checkpoint;
  private final boolean ascending;

  private KeyRange rest;
  private @Nullable Change nextChange;
  private @Nullable Entry nextStored;
  private boolean changeTaken = true;
  private boolean storedTaken = true;
  private Key key = Key.EMPTY;
  private @Nullable Object value;

  /** The value if it is the checkpoint's. It is decoded only when it is asked for. */
  private byte @Nullable [] storedValue;

  MergeCursor(
      Index<?> index, Changes changes, Snapshot checkpoint, KeyRange range, boolean ascending) {
    this.index = index;
    this.changes = changes;
    this.checkpoint = checkpoint;
    this.rest = range;
    this.ascending = ascending;
  }

  /** Moves to the next key that has a value, and tells whether there was one. */
  boolean advance() {
    return advance(() -> {});
  }

  /** The same, with a call for each removed key on the way. */
  boolean advance(Runnable onRemoved) {
    while (!rest.isEmpty() && step()) {
      rest =
          ascending ? new KeyRange(key.successor(), rest.end()) : new KeyRange(rest.start(), key);
      if (value != null || storedValue != null) {
        return true;
      }
      onRemoved.run();
    }
    return false;
  }

  Key key() {
    return key;
  }

  Object value() {
    return storedValue != null ? index.decode(storedValue) : Objects.requireNonNull(value);
  }

  private boolean step() {
    refill();
    Change change = nextChange;
    Entry stored = nextStored;
    int order = order(change, stored);
    changeTaken = change != null && order <= 0;
    storedTaken = stored != null && order >= 0;
    if (change != null && changeTaken) {
      key = change.key();
      value = change.value();
      storedValue = null;
    } else if (stored != null) {
      key = stored.key();
      storedValue = stored.value();
    }
    return changeTaken || storedTaken;
  }

  private void refill() {
    if (changeTaken) {
      Change change = ascending ? changes.ceiling(rest.start()) : changes.lower(rest.end());
      nextChange = change != null && rest.contains(change.key()) ? change : null;
    }
    if (storedTaken) {
      int space = index.ordinal();
      nextStored = ascending ? checkpoint.first(space, rest) : checkpoint.last(space, rest);
    }
  }

  /** Returns a negative number if the change comes first, a positive one if the entry does. */
  private int order(@Nullable Change change, @Nullable Entry stored) {
    if (change == null || stored == null) {
      return change == null ? 1 : -1;
    }
    return ascending ? change.key().compareTo(stored.key()) : stored.key().compareTo(change.key());
  }
}
