package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import org.jspecify.annotations.Nullable;

/**
 * Brings one index's entries to the store in ascending order, so that each page is written once,
 * and full. Put in the order of their arrival, scattered keys would rewrite the whole index for
 * each portion.
 */
final class IndexLoad implements AutoCloseable {
  private final Index<?> index;
  private final Batch batch;
  private final ExternalSorter setAside;
  private @Nullable Key greatest;

  IndexLoad(Index<?> index, Batch batch, ExternalSorter setAside) {
    this.index = index;
    this.batch = batch;
    this.setAside = setAside;
  }

  /** Stores entries while they come in order. From the first that does not, sets them aside. */
  void add(EntryBuffer entries) {
    if (setAside.isEmpty() && entries.ascendsFrom(greatest)) {
      entries.forEach(this::store);
    } else {
      setAside.addRun(entries);
    }
  }

  /** Stores what was set aside, and gives back its room. */
  void finish() {
    setAside.forEach(this::store);
    close();
  }

  @Override
  public void close() {
    setAside.close();
  }

  private void store(Entry entry) {
    if (greatest == null || greatest.isBelow(entry.key())) {
      greatest = entry.key();
    } else if (batch.get(index.ordinal(), entry.key()) != null) {
      throw new DuplicateKeyException(index, entry.key());
    }
    batch.put(index.ordinal(), entry.key(), entry.value());
  }
}
