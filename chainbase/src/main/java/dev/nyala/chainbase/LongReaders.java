package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.util.ArrayList;
import java.util.List;

/** The open {@link RewoundSnapshot}s of a store, each of which must hear of every checkpoint. */
final class LongReaders {
  private final Schema schema;
  private final CheckpointHeader header;
  private final CheckpointStore store;
  private final List<RewoundSnapshot> open = new ArrayList<>();

  LongReaders(Schema schema, CheckpointStore store) {
    this.schema = schema;
    this.header = new CheckpointHeader(schema);
    this.store = store;
  }

  /** Opens and lists a reader in one step, so that no checkpoint falls between the two. */
  synchronized CheckpointReader open() {
    Snapshot snapshot = store.snapshot();
    long revision = header.revision(snapshot);
    var reader = new RewoundSnapshot(schema, store, snapshot, revision, this::forget);
    open.add(reader);
    return new CheckpointReader(reader, revision, null);
  }

  /** Follows each commit, before the next: see {@link RewoundSnapshot#moveOn}. */
  void moveOn(Snapshot before, long previous, Overlay saved) {
    olderThan(previous + 1).forEach(reader -> reader.moveOn(before, previous, saved));
  }

  private synchronized List<RewoundSnapshot> olderThan(long revision) {
    return open.stream().filter(reader -> reader.revision() < revision).toList();
  }

  private synchronized void forget(RewoundSnapshot reader) {
    open.remove(reader);
  }
}
