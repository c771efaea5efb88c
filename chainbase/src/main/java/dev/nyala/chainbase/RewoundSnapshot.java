package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Shows the tables of one checkpoint for any length of time, without holding it open in the store.
 *
 * <p>While an ordinary snapshot is open, LMDB reuses no page, so each checkpoint adds a page to the
 * file for each row that it writes. This one is moved on to each new checkpoint instead. The
 * original of a row that changes goes to a scratch store, once, and is read in its place.
 */
final class RewoundSnapshot implements Snapshot {
  // An original is one of these bytes, and then the value.
  private static final byte ABSENT = 0;
  private static final byte PRESENT = 1;

  /** The first original at or above {@code start}, which spares a scan a search for each row. */
  private record Upcoming(Key start, @Nullable Entry original) {
    boolean answers(Key from) {
      return !from.isBelow(start) && (original == null || !original.key().isBelow(from));
    }
  }

  private final Schema schema;
  private final CheckpointStore store;
  private final long revision;
  private final Consumer<RewoundSnapshot> onClose;

  // Guarded by "moving", which the reader takes only to close.
  private final Object moving = new Object();
  private @Nullable CheckpointStore scratch;
  private boolean ended;

  // Guarded by this.
  private final @Nullable Upcoming[] upcoming;
  private Snapshot newest;
  private @Nullable Snapshot originals;
  private @Nullable StoreException failure;

  /** Takes over {@code snapshot}, which shows the checkpoint at {@code revision}. */
  RewoundSnapshot(
      Schema schema,
      CheckpointStore store,
      Snapshot snapshot,
      long revision,
      Consumer<RewoundSnapshot> onClose) {
    this.schema = schema;
    this.store = store;
    this.newest = snapshot;
    this.revision = revision;
    this.onClose = onClose;
    upcoming = new Upcoming[schema.indices().size()];
  }

  long revision() {
    return revision;
  }

  /**
   * Moves on to the checkpoint that was just committed. A failure is the reader's, not the chain's.
   *
   * @param before the checkpoint at revision {@code previous}, where this one stands
   * @param saved whose changes after {@code previous} were committed
   */
  void moveOn(Snapshot before, long previous, Overlay saved) {
    synchronized (moving) {
      if (ended) {
        return;
      }
      try {
        CheckpointStore kept = scratch();
        try (Batch batch = new PiecewiseBatch(kept)) {
          for (Index<?> index : schema.indices()) {
            saved
                .tree(index)
                .after(previous)
                .forEach(change -> keepOriginal(before, batch, index.ordinal(), change.key()));
          }
          batch.commit();
        }
        reopen(kept);
      } catch (StoreException e) {
        synchronized (this) {
          failure = e;
        }
        close();
      }
    }
  }

  @Override
  public synchronized byte @Nullable [] get(int space, Key key) {
    requireReadable(space);
    Entry original = originalFrom(space, key);
    return original != null && original.key().equals(key)
        ? valueOf(original)
        : newest.get(space, key);
  }

  @Override
  public synchronized @Nullable Entry first(int space, KeyRange range) {
    requireReadable(space);
    for (KeyRange rest = range; ; ) {
      Entry original = originalFrom(space, rest.start());
      if (original == null || !rest.contains(original.key())) {
        return newest.first(space, rest);
      }
      Entry found = orOriginal(newest.first(space, rest.below(original.key())), original);
      if (found != null) {
        return found;
      }
      rest = rest.above(original.key());
    }
  }

  @Override
  public synchronized void readSome(int space, KeyRange range, EntryBuffer into) {
    requireReadable(space);
    Entry original = originalFrom(space, range.start());
    newest.readSome(space, original == null ? range : range.below(original.key()), into);
    if (into.isEmpty()) {
      Snapshot.super.readSome(space, range, into);
    }
  }

  @Override
  public synchronized @Nullable Entry last(int space, KeyRange range) {
    requireReadable(space);
    for (KeyRange rest = range; ; ) {
      Entry original = originals == null ? null : originals.last(space, rest);
      if (original == null) {
        return newest.last(space, rest);
      }
      Entry found = orOriginal(newest.last(space, rest.above(original.key())), original);
      if (found != null) {
        return found;
      }
      rest = rest.below(original.key());
    }
  }

  @Override
  public void close() {
    onClose.accept(this);
    synchronized (moving) {
      ended = true;
      try (CheckpointStore _ = scratch) {
        closeSnapshots();
      }
    }
  }

  private CheckpointStore scratch() {
    if (scratch == null) {
      scratch = store.scratch();
      scratch.openSpaces(schema.names());
    }
    return scratch;
  }

  private static void keepOriginal(Snapshot before, Batch kept, int space, Key key) {
    if (kept.get(space, key) != null) {
      return;
    }
    byte[] value = before.get(space, key);
    byte[] original = {ABSENT};
    if (value != null) {
      original = new byte[1 + value.length];
      original[0] = PRESENT;
      System.arraycopy(value, 0, original, 1, value.length);
    }
    kept.put(space, key, original);
  }

  private synchronized void reopen(CheckpointStore kept) {
    closeSnapshots();
    newest = store.snapshot();
    originals = kept.snapshot();
  }

  private synchronized void closeSnapshots() {
    Arrays.fill(upcoming, null);
    newest.close();
    if (originals != null) {
      originals.close();
    }
  }

  private @Nullable Entry originalFrom(int space, Key start) {
    if (originals == null) {
      return null;
    }
    Upcoming known = upcoming[space];
    if (known == null || !known.answers(start)) {
      known = new Upcoming(start, originals.first(space, KeyRange.ALL.from(start)));
      upcoming[space] = known;
    }
    return known.original();
  }

  private static @Nullable Entry orOriginal(@Nullable Entry unchanged, Entry original) {
    if (unchanged != null) {
      return unchanged;
    }
    byte[] value = valueOf(original);
    return value == null ? null : new Entry(original.key(), value);
  }

  private static byte @Nullable [] valueOf(Entry original) {
    byte[] bytes = original.value();
    return bytes[0] == ABSENT ? null : Arrays.copyOfRange(bytes, 1, bytes.length);
  }

  private void requireReadable(int space) {
    Objects.checkIndex(space, upcoming.length); // Other spaces have no originals kept.
    if (failure != null) {
      throw new StoreException(String.valueOf(failure.getMessage()), failure);
    }
  }
}
