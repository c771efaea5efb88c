package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.platform.threads.Closeables;
import dev.nyala.platform.threads.Futures;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Fills an empty database with any number of rows, in any order and in bounded heap.
 *
 * <p>The caller encodes one portion of the rows while a thread of the load's own sorts or stores
 * the last, and others merge the tables that are complete. Closing it before the commit, or a
 * crash, leaves the database empty.
 */
public final class BulkLoad implements AutoCloseable {
  private static final int MERGING_THREADS = 2;

  private final Schema schema;
  private final SortSpace space;
  private final Consumer<StateRoot> onCommit;
  private final TableCounters counters;
  private final Closeables resources = new Closeables();
  private final Fill fill;
  private final DeclinedEntries declined;
  private final List<IndexLoad> indices = new ArrayList<>();
  private final ExecutorService sortingThread;
  private final ExecutorService mergingThreads;
  private final List<CompletableFuture<?>> merges = new ArrayList<>();
  private volatile boolean closed;

  /** For each index, the entries that have not been handed over; null once it is complete. */
  private final @Nullable EntryBuffer[] portions;

  /** For each table that is getting rows. */
  private final Map<Table<?>, Function<?, ByteBuffer>> encoders = new HashMap<>();

  private long heldBytes;
  private long handedOverBytes;
  private EntryBuffer handedOver = new EntryBuffer();
  private CompletableFuture<?> sorting = CompletableFuture.completedFuture(null);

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
    fill = resources.add(store.fill());
    declined = resources.add(new DeclinedEntries(schema, newSorter(heartbeat)));
    portions = new EntryBuffer[schema.indices().size()];
    for (Index<?> index : schema.indices()) {
      Fill.Appender appender = fill.appenderOf(index.ordinal());
      var load = new IndexLoad(appender, newSorter(heartbeat), entry -> declined.add(index, entry));
      indices.add(resources.add(load));
      portions[index.ordinal()] = new EntryBuffer();
    }
    mergingThreads = resources.add(threads("bulk-merge", MERGING_THREADS));
    sortingThread = resources.add(threads("bulk-sort", 1));
  }

  /** Returns the id of the table's next row. */
  public long nextId(Table<?> table) {
    return counters.nextId(table);
  }

  /** Adds a row, and uses up the id that {@link #nextId} gave. */
  public <R> void insert(Table<R> table, R row) {
    Key primary = table.keyOf(row);
    ByteBuffer stored = encoderOf(table).apply(row);
    int storedAt = stored.arrayOffset() + stored.position();
    portionOf(table).add(primary, stored.array(), storedAt, stored.remaining());
    heldBytes += EntryBuffer.heapBytesOf(primary.length() + stored.remaining());
    for (Index<R> index : schema.secondariesOf(table)) {
      Key key = index.keyOf(row);
      if (key != null) {
        portionOf(index).add(key, primary);
        heldBytes += EntryBuffer.heapBytesOf(key.length() + primary.length());
      }
    }
    counters.add(table, 1, 1);
    makeRoom();
  }

  /**
   * Adds one entry as it is stored, for a caller that has rows as bytes and itself sees to each of
   * their indices. An entry of a table counts as its next row.
   *
   * @param entry the key, and then the value
   */
  public void insertStored(Index<?> index, byte[] entry, int keyLength, int valueLength) {
    portionOf(index).add(entry, 0, keyLength, valueLength);
    heldBytes += EntryBuffer.heapBytesOf(keyLength + valueLength);
    if (index instanceof Table<?> table) {
      counters.add(table, 1, 1);
    }
    makeRoom();
  }

  /**
   * Says that the tables which have rows will get no more. They are then stored while the next ones
   * are read, which keeps the disk at work.
   */
  public void completeTables() {
    for (Index<?> index : schema.indices()) {
      EntryBuffer last = portions[index.ordinal()];
      if (last != null && counters.rowCount(index.table()) > 0) {
        IndexLoad load = indices.get(index.ordinal());
        awaitSorting();
        handOver(last, load::addLast);
        portions[index.ordinal()] = null;
        encoders.remove(index.table());
        merges.add(sorting.thenRunAsync(load::finish, mergingThreads));
      }
    }
  }

  /**
   * Makes the rows the database's first checkpoint, and returns its root.
   *
   * @throws DuplicateKeyException after which the load can only be closed
   */
  public StateRoot commit(byte[] metadata) {
    long revision = 1;
    completeTables();
    merges.forEach(Futures::await);
    try (Batch batch = fill.finish()) {
      declined.putInto(batch);
      new CheckpointHeader(schema).write(batch, revision, counters, metadata);
      batch.commit();
    }
    StateRoot root =
        new StateRoot(Lineage.ofCheckpoint(revision), Overlay.empty(revision, schema), counters, 0);
    onCommit.accept(root);
    return root;
  }

  /** Drops the rows, unless they were committed. */
  @Override
  public void close() {
    closed = true;
    resources.close();
  }

  private static ExecutorService threads(String name, int count) {
    return Executors.newFixedThreadPool(count, Thread.ofPlatform().name(name).daemon().factory());
  }

  private ExternalSorter newSorter(Runnable heartbeat) {
    return new ExternalSorter(
        space.sharedBy(MERGING_THREADS),
        () -> {
          if (closed) {
            throw new CancellationException("the load was given up");
          }
          heartbeat.run();
        });
  }

  @SuppressWarnings("unchecked") // Each is filed under the table that made it.
  private <R> Function<R, ByteBuffer> encoderOf(Table<R> table) {
    return (Function<R, ByteBuffer>) encoders.computeIfAbsent(table, Table::encoder);
  }

  private EntryBuffer portionOf(Index<?> index) {
    EntryBuffer portion = portions[index.ordinal()];
    if (portion == null) {
      throw new IllegalStateException(index + " was said to be complete");
    }
    return portion;
  }

  private void makeRoom() {
    if (heldBytes > space.portionBytes(handedOverBytes)) {
      handOverLargest();
    }
  }

  /** The few entries of a sparse index wait, as they might be in order only by chance. */
  private void handOverLargest() {
    int ordinal = 0;
    var largest = new EntryBuffer();
    for (int i = 0; i < portions.length; i++) {
      EntryBuffer portion = portions[i];
      if (portion != null && portion.heapBytes() > largest.heapBytes()) {
        largest = portion;
        ordinal = i;
      }
    }
    awaitSorting();
    // A buffer that a huge row has stretched is not kept, nor a large one for a sparse index.
    boolean isReused =
        handedOver.capacity()
            <= 2 * Math.min(space.portionBytes(handedOverBytes), largest.capacity());
    handedOver.clear();
    portions[ordinal] = isReused ? handedOver : new EntryBuffer();
    handOver(largest, indices.get(ordinal)::add);
  }

  private void handOver(EntryBuffer portion, Consumer<EntryBuffer> work) {
    heldBytes -= portion.heapBytes();
    handedOverBytes += portion.heapBytes();
    handedOver = portion;
    sorting = CompletableFuture.runAsync(() -> work.accept(portion), sortingThread);
  }

  /** Also throws what a merge has failed with, so that a full disk ends the load at once. */
  private void awaitSorting() {
    Futures.await(sorting);
    merges.stream().filter(CompletableFuture::isDone).forEach(Futures::await);
  }
}
