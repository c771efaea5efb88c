package dev.nyala.chainbase;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a layer has written, and what it takes to undo that.
 *
 * <p>It holds a key's value before the layer, and at each savepoint that is still good, but none in
 * between. A key that came and went leaves nothing.
 */
final class UndoLog {
  /** A write as it stood at a savepoint. */
  private record Saved(
      KeyWrite write, @Nullable Object value, int savedAt, int removedAt, int insertedAt) {}

  private final BiConsumer<CachedEntry, @Nullable Object> assign;
  private final List<Saved> saved = new ArrayList<>();
  private @Nullable KeyWrite newest;
  private int now;
  private int markedAt;
  private int releasedAt;

  /** {@code assign} gives an entry its value, once the log has noted or undone a write to it. */
  UndoLog(BiConsumer<CachedEntry, @Nullable Object> assign) {
    this.assign = assign;
  }

  void write(CachedEntry entry, @Nullable Object value) {
    tick();
    KeyWrite write = entry.write;
    if (write == null) {
      write = begin(entry);
    } else if (write.savedAt <= markedAt) {
      saved.add(new Saved(write, entry.value, write.savedAt, write.removedAt, write.insertedAt));
      write.savedAt = now;
    }
    if (entry.value == null) {
      write.insertedAt = now;
    } else if (value == null && write.original == null && write.savedAt == write.firstAt) {
      forget(write);
    } else if (value == null && write.removedAt == 0) {
      write.removedAt = now;
    }
    assign.accept(entry, value);
  }

  /** Notes that the present values may be wanted again. */
  void mark() {
    tick();
    markedAt = now;
  }

  /** Tells whether an entry's value was written after the last {@link #mark}. */
  boolean isFresh(CachedEntry entry) {
    return entry.write != null && entry.write.savedAt > markedAt;
  }

  Savepoint savepoint(TableCounters counters) {
    mark();
    return new Savepoint(now, saved.size(), counters);
  }

  void rollbackTo(Savepoint savepoint) {
    if (savepoint.time <= releasedAt) {
      throw new IllegalStateException("The savepoint was released");
    }
    while (saved.size() > savepoint.savedCount) {
      Saved earlier = saved.removeLast();
      KeyWrite write = earlier.write();
      write.savedAt = earlier.savedAt();
      write.removedAt = earlier.removedAt();
      write.insertedAt = earlier.insertedAt();
      assign.accept(write.entry, earlier.value());
    }
    undoWritesAfter(savepoint.time);
  }

  void rollbackAll() {
    saved.clear();
    undoWritesAfter(0);
  }

  /** Drops what only the savepoints needed. */
  void release() {
    for (Saved earlier : saved) {
      KeyWrite write = earlier.write();
      write.savedAt = write.firstAt;
      if (write.isVoid() && write.entry.write != null) {
        forget(write);
        assign.accept(write.entry, null);
      }
    }
    saved.clear();
    releasedAt = now;
  }

  /** Lists the writes, the one that began last being first. */
  void forEach(Consumer<KeyWrite> action) {
    for (KeyWrite write = newest; write != null; write = write.older) {
      action.accept(write);
    }
  }

  private void tick() {
    now = Math.incrementExact(now);
  }

  private void undoWritesAfter(int time) {
    for (KeyWrite write; (write = newest) != null && write.firstAt > time; ) {
      forget(write);
      assign.accept(write.entry, write.original);
    }
  }

  private KeyWrite begin(CachedEntry entry) {
    KeyWrite write = new KeyWrite(entry, now);
    write.older = newest;
    if (newest != null) {
      newest.newer = write;
    }
    newest = write;
    entry.write = write;
    return write;
  }

  private void forget(KeyWrite write) {
    if (write.older != null) {
      write.older.newer = write.newer;
    }
    if (write.newer != null) {
      write.newer.older = write.older;
    } else {
      newest = write.older;
    }
    write.entry.write = null;
  }
}
