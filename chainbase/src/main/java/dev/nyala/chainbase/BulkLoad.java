package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.platform.threads.Futures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Fills an empty database with any number of rows, in any order and in bounded heap.
 *
 * <p>Closing it before the commit, or a crash, leaves the database empty. The caller encodes one
 * portion of the rows while a thread of the load's own sorts and stores the last.
 */
public final class BulkLoad implements AutoCloseable {
  private final Schema schema;
  private final SortSpace space;
  private final Consumer<StateRoot> onCommit;
  private final TableCounters counters;
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(Thread.ofPlatform().name("bulk-load").daemon().factory());
  private final Batch batch;
  private final List<IndexLoad> indices;
  private List<EntryBuffer> portion;
  private long bytes;
  private long handedOverBytes;
  private CompletableFuture<?> storing = CompletableFuture.completedFuture(null);

  BulkLoad(
      Schema schema,
      CheckpointStore store,
      SortSpace space,
      Runnable heartbeat,
      Consumer<StateRoot> onCommit) {
    this.schema = schema;
    this.space = space;
    this.onCommit = onCommit;
    counters = new TableCounters(schema);
    try {
      batch = Futures.await(CompletableFuture.supplyAsync(store::fill, writer));
    } catch (StoreException e) {
      writer.close();
      throw e;
    }
    indices =
        schema.indices().stream()
            .map(index -> new IndexLoad(index, batch, new ExternalSorter(space, heartbeat)))
            .toList();
    portion = Stream.generate(EntryBuffer::new).limit(indices.size()).toList();
  }

  /** Returns the id of the table's next row. */
  public long nextId(Table<?> table) {
    return counters.nextId(table);
  }

  /**
   * Adds a row, and uses up the id that {@link #nextId} gave.
   *
   * @throws DuplicateKeyException from this call or a later one, after which the load can only be
   *     closed
   */
  public <R> void insert(Table<R> table, R row) {
    Key primary = table.keyOf(row);
    add(table, primary, row);
    for (Index<R> index : schema.secondariesOf(table)) {
      Key key = index.keyOf(row);
      if (key != null) {
        add(index, key, primary);
      }
    }
    counters.add(table, 1, 1);
    if (bytes > space.portionBytes(handedOverBytes)) {
      handOver();
    }
  }

  /** Makes the rows the database's first checkpoint, and returns its root. */
  public StateRoot commit(byte[] metadata) {
    long revision = 1;
    handOver();
    write(
        () -> {
          indices.forEach(IndexLoad::finish);
          new CheckpointHeader(schema).write(batch, revision, counters, metadata);
          batch.commit();
          batch.close();
        });
    Futures.await(storing);
    StateRoot root =
        new StateRoot(Lineage.ofCheckpoint(revision), Overlay.empty(revision, schema), counters, 0);
    onCommit.accept(root);
    return root;
  }

  /** Drops the rows, unless they were committed. */
  @Override
  public void close() {
    try (writer) {
      writer.execute(batch::close);
    }
    indices.forEach(IndexLoad::close);
  }

  private void add(Index<?> index, Key key, Object value) {
    bytes += portion.get(index.ordinal()).add(key, index.encode(value));
  }

  private void handOver() {
    List<EntryBuffer> full = portion;
    write(
        () -> {
          for (int ordinal = 0; ordinal < full.size(); ordinal++) {
            indices.get(ordinal).add(full.get(ordinal));
          }
        });
    portion = full.stream().map(EntryBuffer::emptyOfSameSize).toList();
    handedOverBytes += bytes;
    bytes = 0;
  }

  private void write(Runnable step) {
    Futures.await(storing);
    storing = CompletableFuture.runAsync(step, writer);
  }
}
