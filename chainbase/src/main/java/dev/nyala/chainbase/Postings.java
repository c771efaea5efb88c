package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import dev.nyala.chainbase.InvertedIndex.Hit;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of an {@link InvertedIndex}: for each term of each row, a key made of the term
 * and the row's primary key. The header names the checkpoint that these are true of, so a build
 * that was cut short, or a checkpoint by a program that lacks the index, is noticed.
 */
final class Postings<R> {
  private static final byte[] NO_VALUE = {};

  private final InvertedIndex<R> index;
  private final Table<R> table;
  private final CheckpointHeader header;
  private final int space;

  Postings(Schema schema, InvertedIndex<R> index) {
    this.index = index;
    this.table = index.table();
    this.header = new CheckpointHeader(schema);
    this.space = header.spaceOf(index);
  }

  boolean areCurrent(Snapshot store) {
    return header.isCurrent(store, index);
  }

  /** Makes them anew unless they are current. The checkpoint must not move meanwhile. */
  void build(CheckpointStore store, ExternalSorter sorter, Runnable heartbeat) {
    try (Snapshot snapshot = store.snapshot()) {
      if (areCurrent(snapshot)) {
        return;
      }
      for (Entry row = snapshot.first(table.ordinal(), KeyRange.ALL);
          row != null;
          row = snapshot.first(table.ordinal(), KeyRange.ALL.above(row.key()))) {
        for (long term : termsOfStored(row.value())) {
          sorter.add(posting(term, row.key()), NO_VALUE);
        }
      }
    }
    try (Batch batch = new PiecewiseBatch(store)) {
      for (Entry stale; (stale = batch.last(space, KeyRange.ALL)) != null; ) {
        heartbeat.run();
        batch.delete(space, stale.key());
      }
      for (Entry entry : sorter) {
        batch.put(space, entry.key(), NO_VALUE);
      }
      header.markCurrent(batch, index, header.revision(batch));
      batch.commit();
    }
  }

  /** Brings them from the checkpoint {@code before} to the one that {@code batch} is writing. */
  void update(Snapshot before, Changes changes, Batch batch, long revision) {
    changes.forEach(
        change -> {
          Set<Long> old = termsOfStored(before.get(table.ordinal(), change.key()));
          Set<Long> now = termsOf(change.value());
          old.stream()
              .filter(term -> !now.contains(term))
              .forEach(term -> batch.delete(space, posting(term, change.key())));
          now.stream()
              .filter(term -> !old.contains(term))
              .forEach(term -> batch.put(space, posting(term, change.key()), NO_VALUE));
        });
    header.markCurrent(batch, index, revision);
  }

  /** Lists lazily the rows of a view that hold any of the terms, by term and primary key. */
  Stream<Hit<R>> find(StateView view, Set<Long> terms) {
    Snapshot stored = view.checkpoint().snapshot();
    if (!areCurrent(stored)) {
      throw new IllegalStateException(index.name() + " had not been built when the view opened");
    }
    var unsaved = new TreeSet<Key>();
    view.overlay()
        .tree(table)
        .forEach(
            change ->
                termsOf(change.value()).stream()
                    .filter(terms::contains)
                    .forEach(term -> unsaved.add(posting(term, change.key()))));
    return terms.stream()
        .sorted(Long::compareUnsigned)
        .flatMap(term -> candidates(stored, unsaved, KeyRange.prefix(Key.of(term))))
        .flatMap(posting -> Stream.ofNullable(confirm(view, posting)));
  }

  private Stream<Key> candidates(Snapshot stored, NavigableSet<Key> unsaved, KeyRange range) {
    return Stream.iterate(
        first(stored, unsaved, range),
        Objects::nonNull,
        last -> first(stored, unsaved, range.above(last)));
  }

  private @Nullable Key first(Snapshot stored, NavigableSet<Key> unsaved, KeyRange range) {
    Key fresh = unsaved.ceiling(range.start());
    Entry saved = stored.first(space, fresh == null ? range : range.below(fresh));
    if (saved != null) {
      return saved.key();
    }
    return fresh != null && range.contains(fresh) ? fresh : null;
  }

  /** A stored posting may be of a row that has changed since. */
  private @Nullable Hit<R> confirm(StateView view, Key posting) {
    long term = posting.word(0);
    R row = view.get(table, Key.ofBytes(posting.toBytes(), Long.BYTES, posting.length()));
    return row != null && index.termsOf(row).contains(term) ? new Hit<>(term, row) : null;
  }

  private Set<Long> termsOfStored(byte @Nullable [] row) {
    return termsOf(row == null ? null : table.decode(row));
  }

  private Set<Long> termsOf(@Nullable Object row) {
    return row == null ? Set.of() : index.termsOf(table.row(row));
  }

  private static Key posting(long term, Key primary) {
    return Key.builder().u64(term).fixed(primary.toBytes()).build();
  }
}
