package dev.nyala.statehistory.search;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.statehistory.feed.IndexStore;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * Writes the index: for each term, the sequence numbers that have it. What is added waits in memory
 * until {@link #flush}, so that a frequent term is written once for many blocks.
 */
public final class Postings {
  private static final int MAX_WAITING_TERMS = 50_000;
  private static final int MAX_WAITING_NUMBERS = 1_000_000;

  private final IndexStore store;
  private final int runs;
  private final int reversible;
  private final Map<Term, LongStream.Builder> waiting = new HashMap<>();
  private int waitingCount;

  /**
   * Takes two spaces of a store.
   *
   * @param runs holds the {@link Run}s
   * @param reversible holds a sequence number and a term, for each term that a fork may have to cut
   */
  public Postings(IndexStore store, int runs, int reversible) {
    this.store = store;
    this.runs = runs;
    this.reversible = reversible;
  }

  /** The number must be above all that were added before. */
  public void add(long sequence, Set<Term> terms) {
    for (Term term : terms) {
      waiting.computeIfAbsent(term, _ -> LongStream.builder()).add(sequence);
    }
    waitingCount += terms.size();
  }

  /** Whether it is time to flush, for the heap's sake. */
  public boolean isFull() {
    return waiting.size() >= MAX_WAITING_TERMS || waitingCount >= MAX_WAITING_NUMBERS;
  }

  /**
   * Writes what is waiting into the store's changes.
   *
   * @param firstReversible no number below it will be removed by {@link #removeReversible}
   */
  public void flush(long firstReversible) {
    CheckpointStore.Batch changes = store.changes();
    store.delete(reversible, KeyRange.ALL.below(Key.of(firstReversible)));
    new TreeMap<>(waiting)
        .forEach(
            (term, added) -> {
              CheckpointStore.Entry last = changes.last(runs, term.keys());
              long[] sequences =
                  last == null || last.value().length >= Run.MAX_BYTES
                      ? added.build().toArray()
                      : LongStream.concat(LongStream.of(Run.read(last)), added.build()).toArray();
              Run.write(changes, runs, term, sequences);
              if (sequences[sequences.length - 1] >= firstReversible) {
                noteReversible(term, sequences[sequences.length - 1]);
              }
            });
    waiting.clear();
    waitingCount = 0;
  }

  /** Removes this number and all above it. Nothing may be waiting. */
  public void removeReversible(long first) {
    CheckpointStore.Batch changes = store.changes();
    IndexStore.entries(changes, reversible, KeyRange.ALL.from(Key.of(first)))
        .map(CheckpointStore.Entry::key)
        .forEach(
            key -> {
              changes.delete(reversible, key);
              cut(new Term(key.word(1), key.word(2)), first);
            });
  }

  /** As {@link #removeReversible}, for any number. It goes through every term. */
  public void removeIrreversible(long first) {
    removeReversible(first);
    for (Key key = store.changes().firstKey(runs, KeyRange.ALL); key != null; ) {
      var term = new Term(key.word(0), key.word(1));
      cut(term, first);
      key = store.changes().firstKey(runs, KeyRange.ALL.from(term.key(Long.MAX_VALUE)));
    }
  }

  private void cut(Term term, long first) {
    store.delete(runs, term.keys().from(term.key(first)));
    CheckpointStore.Batch changes = store.changes();
    CheckpointStore.Entry last = changes.last(runs, term.keys());
    long[] sequences = last == null ? new long[0] : Run.read(last);
    long[] left = LongStream.of(sequences).filter(sequence -> sequence < first).toArray();
    if (left.length < sequences.length) {
      Run.write(changes, runs, term, left);
    }
    if (left.length > 0) {
      // A deeper fork may follow.
      noteReversible(term, left[left.length - 1]);
    }
  }

  private void noteReversible(Term term, long sequence) {
    store.put(reversible, Key.of(sequence, term.kind(), term.value()), IndexStore.NO_VALUE);
  }
}
