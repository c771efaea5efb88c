package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Brings one index's entries to the store in ascending order, so that each page is written once,
 * and full. Put in the order of their arrival, scattered keys would rewrite the whole index for
 * each portion.
 */
final class IndexLoad {
  private final Index<?> index;
  private final Batch batch;
  private final RunFile runFile;
  private final List<RunFile.Run> runs = new ArrayList<>();
  private @Nullable Key greatest;

  IndexLoad(Index<?> index, Batch batch, RunFile runFile) {
    this.index = index;
    this.batch = batch;
    this.runFile = runFile;
  }

  /** Stores entries while they come in order. From the first that does not, sets them aside. */
  void add(EntryBuffer entries) {
    if (runs.isEmpty() && entries.ascendsFrom(greatest)) {
      entries.forEach(this::store);
    } else if (!entries.isEmpty()) {
      runs.add(runFile.write(entries));
    }
  }

  /** Stores what was set aside. */
  void finish() {
    runFile.merge(runs, this::store);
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
