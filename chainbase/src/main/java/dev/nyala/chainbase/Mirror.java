package dev.nyala.chainbase;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import dev.nyala.platform.threads.ThreadTime;
import java.util.ArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An {@link Origin}'s rows, fetched when they are first read and then kept in a store. What it has
 * once said of a key, present or absent, it says for ever, whatever the origin delivers later: the
 * layers above cache on that ground. Thread-safe.
 */
public final class Mirror {
  private static final Key LABEL = Key.ofBytes("label".getBytes(US_ASCII));

  private final Schema schema;
  private final CheckpointStore store;
  private final Origin origin;
  private final Object fetching = new Object();

  @SuppressWarnings("ThreadLocalUsage") // Each mirror has its own account of each thread.
  private final ThreadLocal<Long> fetchNanos = ThreadLocal.withInitial(() -> 0L);

  /** The store stays the caller's to close. */
  public Mirror(Schema schema, CheckpointStore store, Origin origin) {
    this.schema = schema;
    this.store = store;
    this.origin = origin;
    openSpaces(schema, store);
  }

  /** The label, then each index's entries, then each index's known ranges. */
  private static void openSpaces(Schema schema, CheckpointStore store) {
    Stream<String> known = schema.names().stream().map(name -> "(known " + name + ")");
    var names = new ArrayList<>(Stream.concat(schema.names().stream(), known).toList());
    names.addFirst("(mirror)");
    store.openSpaces(names);
  }

  /** Returns what the owner has noted of the origin in a store, or null if it is new. */
  public static byte @Nullable [] labelOf(Schema schema, CheckpointStore store) {
    openSpaces(schema, store);
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.get(0, LABEL);
    }
  }

  /** Notes which origin a new store is a copy of. */
  public static void label(Schema schema, CheckpointStore store, byte[] label) {
    openSpaces(schema, store);
    try (Batch batch = store.begin()) {
      batch.put(0, LABEL, label);
      batch.commit();
    }
  }

  /** Returns a store that has these rows under its own, and takes over {@code local}. */
  public CheckpointStore under(CheckpointStore local) {
    return new MirroredStore(schema, local, this, origin);
  }

  /** Returns the origin's row with this key, or null. */
  public <R> @Nullable R get(Table<R> table, Key key) {
    byte[] stored = stored(table, key);
    return stored == null ? null : table.row(table.decode(stored));
  }

  /** Returns the row that has this key in a secondary index, if it has been fetched. */
  public <R> @Nullable R fetchedBy(Index<R> index, Key key) {
    byte[] primaryKey = fetched(index, key);
    return primaryKey == null ? null : get(index.table(), Key.ofBytes(primaryKey));
  }

  /** Returns the origin's row with the greatest key in a bounded range, or null. */
  public <R> @Nullable R last(Index<R> index, KeyRange range) {
    Entry entry = nearest(index, range, Direction.DESCENDING);
    return entry == null
        ? null
        : get(index.table(), index instanceof Table ? entry.key() : Key.ofBytes(entry.value()));
  }

  /** Returns the CPU time that the calling thread has spent on fetching so far. */
  public long fetchNanos() {
    return fetchNanos.get();
  }

  byte @Nullable [] stored(Table<?> table, Key key) {
    Entry entry = nearest(table, KeyRange.only(key), Direction.ASCENDING);
    return entry == null ? null : entry.value();
  }

  byte @Nullable [] fetched(Index<?> index, Key key) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.get(entriesOf(index), key);
    }
  }

  @Nullable Entry nearest(Index<?> index, KeyRange range, Direction direction) {
    for (KeyRange rest = range; !rest.isEmpty(); fetch(index, rest, direction)) {
      try (Snapshot snapshot = store.snapshot()) {
        KeyRange known = knownOf(index).atEdgeOf(snapshot, rest, direction);
        if (known != null) {
          KeyRange part = rest.within(known);
          Entry entry = direction.nearest(snapshot, entriesOf(index), part);
          if (entry != null || part.equals(rest)) {
            return entry;
          }
          rest = direction.beyond(rest, known);
        }
      }
    }
    return null;
  }

  private void fetch(Index<?> index, KeyRange range, Direction direction) {
    long spent = fetchNanos.get() - ThreadTime.nanos();
    try {
      synchronized (fetching) {
        try (Snapshot snapshot = store.snapshot()) {
          if (knownOf(index).atEdgeOf(snapshot, range, direction) != null) {
            return;
          }
        }
        keep(origin.fetch(index, range, direction == Direction.ASCENDING, this));
      }
    } finally {
      fetchNanos.set(spent + ThreadTime.nanos());
    }
  }

  private void keep(FetchedRows fetchedRows) {
    try (Batch batch = store.begin()) {
      fetchedRows.rows.forEach(row -> keepIfNew(batch, row));
      fetchedRows.ranges.forEach(whole -> knownOf(whole.index()).add(batch, whole.range()));
      batch.commit();
    }
  }

  private <R> void keepIfNew(Batch batch, FetchedRows.Row<R> delivered) {
    Table<R> table = delivered.table();
    Key key = delivered.key();
    if (knownOf(table).contains(batch, key) || batch.get(entriesOf(table), key) != null) {
      return;
    }
    batch.put(entriesOf(table), key, table.encode(delivered.row()));
    if (key.equals(table.keyOf(delivered.row()))) {
      for (Index<R> index : schema.secondariesOf(table)) {
        Key place = index.keyOf(delivered.row());
        if (place != null && !knownOf(index).contains(batch, place)) {
          batch.put(entriesOf(index), place, index.encode(key));
        }
      }
    }
  }

  private static int entriesOf(Index<?> index) {
    return 1 + index.ordinal();
  }

  private KnownRanges knownOf(Index<?> index) {
    return new KnownRanges(entriesOf(index) + schema.indices().size());
  }
}
