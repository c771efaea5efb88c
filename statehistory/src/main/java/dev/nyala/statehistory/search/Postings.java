package dev.nyala.statehistory.search;

import static java.util.Objects.requireNonNull;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.statehistory.feed.IndexStore;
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
  private WaitingPostings waiting = new WaitingPostings();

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

  /** How many numbers a term has in a space of runs. */
  public static long count(CheckpointStore.Snapshot view, int runs, Term term) {
    return Run.read(view.last(runs, term.keys())).count();
  }

  /** A term's number that has so many before it, which must be fewer than its {@link #count}. */
  public static long at(CheckpointStore.Snapshot view, int runs, Term term, long ordinal) {
    long low = 0;
    for (long high = requireNonNull(view.lastKey(runs, term.keys())).word(2); ; ) {
      long middle = low + (high - low) / 2;
      Run run = Run.read(view.last(runs, term.keys().through(term.key(middle))));
      if (ordinal >= run.count()) {
        low = middle + 1;
      } else if (ordinal < run.earlier()) {
        high = run.sequences()[0] - 1;
      } else {
        return run.sequences()[(int) (ordinal - run.earlier())];
      }
      if (low > high) {
        throw new IllegalArgumentException("The term has no number " + ordinal);
      }
    }
  }

  /** No number that was added before may be above this one. To add a pair again does nothing. */
  public void add(long sequence, Term term) {
    waiting.add(sequence, term);
  }

  /** Whether it is time to flush, for the heap's sake. */
  public boolean isFull() {
    return waiting.termCount() >= MAX_WAITING_TERMS || waiting.size() >= MAX_WAITING_NUMBERS;
  }

  /**
   * Writes what is waiting into the store's changes.
   *
   * @param firstReversible no fork will remove a number below it
   */
  public void flush(long firstReversible) {
    store.delete(reversible, KeyRange.ALL.below(Key.of(firstReversible)));
    waiting.forEach(
        (term, added) -> {
          append(term, added);
          if (added[added.length - 1] >= firstReversible) {
            noteReversible(term, added[added.length - 1]);
          }
        });
    waiting = new WaitingPostings();
  }

  private void append(Term term, long[] sequences) {
    CheckpointStore.Batch changes = store.changes();
    CheckpointStore.Entry stored = changes.last(runs, term.keys());
    Run last = Run.read(stored);
    boolean isFull = stored != null && stored.value().length >= Run.MAX_BYTES;
    Run run = isFull ? new Run(last.count(), sequences) : last.plus(sequences);
    run.write(changes, runs, term);
  }

  /**
   * Removes a number and all above it. One below {@code firstReversible} takes every term's time.
   */
  public void removeFrom(long first, long firstReversible) {
    flush(firstReversible);
    removeReversible(first);
    if (first < firstReversible) {
      cutEveryTerm(first);
    }
  }

  private void removeReversible(long first) {
    CheckpointStore.Batch changes = store.changes();
    IndexStore.entries(changes, reversible, KeyRange.ALL.from(Key.of(first)))
        .map(CheckpointStore.Entry::key)
        .forEach(
            key -> {
              changes.delete(reversible, key);
              cut(new Term(key.word(1), key.word(2)), first);
            });
  }

  private void cutEveryTerm(long first) {
    for (Key key = store.changes().firstKey(runs, KeyRange.ALL); key != null; ) {
      var term = new Term(key.word(0), key.word(1));
      cut(term, first);
      key = store.changes().firstKey(runs, KeyRange.ALL.from(term.key(Long.MAX_VALUE)));
    }
  }

  private void cut(Term term, long first) {
    store.delete(runs, term.keys().from(term.key(first)));
    CheckpointStore.Batch changes = store.changes();
    Run last = Run.read(changes.last(runs, term.keys()));
    long[] left = LongStream.of(last.sequences()).filter(sequence -> sequence < first).toArray();
    if (left.length < last.sequences().length) {
      new Run(last.earlier(), left).write(changes, runs, term);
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
