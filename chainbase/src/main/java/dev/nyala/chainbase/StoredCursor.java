package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * As {@link MergeCursor}, for a reader of a whole table. It only ascends, takes the checkpoint's
 * entries a page at a time, and decodes none.
 */
final class StoredCursor extends EntryCursor {
  private final Index<?> index;
  private final Changes changes;
  private final Snapshot checkpoint;
  private final KeyRange range;
  private final EntryBuffer page = new EntryBuffer();
  private EntryCursor stored = page.cursor();
  private boolean hasStored;
  private boolean storedTaken = true;
  private @Nullable Change change;
  private byte[] changedKey = {};

  StoredCursor(Index<?> index, Changes changes, Snapshot checkpoint, KeyRange range) {
    this.index = index;
    this.changes = changes;
    this.checkpoint = checkpoint;
    this.range = range;
    findChange(range.start());
  }

  @Override
  public boolean next() {
    while (true) {
      if (storedTaken) {
        hasStored = stored.next() || turnPage();
      }
      Change upcoming = change;
      int order = upcoming == null ? 1 : orderOfChange();
      storedTaken = hasStored && order >= 0;
      if (upcoming == null || order > 0) {
        standOn(stored);
        return hasStored;
      }
      if (take(upcoming)) {
        return true;
      }
    }
  }

  /** Returns a negative number if the change comes first, a positive one if the entry does. */
  private int orderOfChange() {
    return hasStored
        ? Arrays.compareUnsigned(
            changedKey, 0, changedKey.length, stored.bytes(), stored.keyAt(), stored.valueAt())
        : -1;
  }

  /** Stands on a change, unless it is a removal. */
  private boolean take(Change taken) {
    findChange(taken.key().successor());
    Object value = taken.value();
    if (value != null) {
      standOn(taken.key(), index.encode(value));
    }
    return value != null;
  }

  private void findChange(Key from) {
    Change found = changes.ceiling(from);
    change = found != null && range.contains(found.key()) ? found : null;
    if (change != null) {
      changedKey = change.key().toBytes();
    }
  }

  private boolean turnPage() {
    KeyRange rest = page.isEmpty() ? range : range.above(stored.key());
    page.clear();
    checkpoint.readSome(index.ordinal(), rest, page);
    stored = page.cursor();
    return stored.next();
  }
}
