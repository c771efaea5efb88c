package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Snapshot;
import dev.nyala.platform.memory.HeapBudget;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The tables of one schema: a checkpoint in a store, and a tree of newer roots in memory.
 *
 * <p>The owner builds roots with {@link #newLayer}, keeps those it may return to, and now and then
 * passes one that is final to {@link #checkpoint}, or to {@link #spill} while none may be. Any
 * thread may open a {@link #view}.
 */
public final class Database implements AutoCloseable {
  /**
   * Heap budgets, in bytes.
   *
   * @param cacheBytes for the writer's hot rows; the views share half as much again
   * @param unsavedBytes final changes at which a checkpoint is due, a bulk load's sort buffer, and
   *     the large rows that a layer keeps on the heap
   * @param heldBytes changes, final or not, at which a spill is due
   */
  public record Limits(long cacheBytes, long unsavedBytes, long heldBytes) {
    /** The budgets for this JVM's heap. */
    public static final Limits DEFAULT =
        new Limits(
            HeapBudget.ROW_CACHE.bytes(),
            HeapBudget.UNSAVED_CHANGES.bytes(),
            HeapBudget.HELD_CHANGES.bytes());
  }

  /** The last layer's working set, and the root that it mirrors. */
  private record Parked(Lineage root, WorkingSet workingSet) {}

  /** What a root takes beside its changes, however few they are. */
  private static final long ROOT_BYTES = 2 << 10;

  private final Schema schema;
  private final CheckpointHeader header;
  private final CheckpointStore store;
  private final Limits limits;
  private final SortSpace sortSpace;
  private final LongReaders longReaders;
  private final ScratchMemory scratch;
  private final CheckpointWriter checkpointer;
  private final AtomicReference<@Nullable Parked> parked = new AtomicReference<>();
  private final Spiller spiller;
  private final Executor executor;
  private volatile @Nullable ReadCache readCache;
  private volatile CompletableFuture<@Nullable Void> spilling =
      CompletableFuture.completedFuture(null);

  /** How much of what the last checkpoint was asked to save is not in the heap. */
  private volatile long spilledForCheckpoint;

  private Database(Schema schema, CheckpointStore store, Executor executor, Limits limits) {
    this.schema = schema;
    this.header = new CheckpointHeader(schema);
    this.store = store;
    this.limits = limits;
    this.sortSpace = new SortSpace(store.scratchFolder(), limits.unsavedBytes());
    this.scratch = new ScratchMemory(store.scratchFolder(), limits.unsavedBytes());
    this.spiller = new Spiller(schema, store.scratchFolder());
    this.executor = executor;
    this.longReaders = new LongReaders(schema, store);
    store.openSpaces(header.spaceNames());
    try (Snapshot snapshot = store.snapshot()) {
      header.check(snapshot);
      long revision = header.revision(snapshot);
      Overlay none = Overlay.empty(revision, schema);
      var saved = new StateRoot(Lineage.ofCheckpoint(revision), none, header.counters(snapshot), 0);
      checkpointer = new CheckpointWriter(schema, store, longReaders, executor, saved);
    }
  }

  /** Opens a database with budgets that suit this JVM's heap. */
  public static Database open(Schema schema, CheckpointStore store, Executor checkpointExecutor) {
    return open(schema, store, checkpointExecutor, Limits.DEFAULT);
  }

  /**
   * Opens a database, which takes over the store.
   *
   * @throws StoreException if the store has another format version or other tables
   */
  public static Database open(
      Schema schema, CheckpointStore store, Executor checkpointExecutor, Limits limits) {
    try {
      return new Database(schema, store, checkpointExecutor, limits);
    } catch (StoreException e) {
      store.close();
      throw e;
    }
  }

  /** Opens an empty database that lives in memory and writes checkpoints on the caller's thread. */
  public static Database inMemory(Schema schema) {
    return open(schema, new MemoryStore(), Runnable::run);
  }

  /** Returns the tables and indices. */
  public Schema schema() {
    return schema;
  }

  /** Returns the heap budgets. */
  public Limits limits() {
    return limits;
  }

  /** Returns the root of the last checkpoint that was written, or the empty root. */
  public StateRoot checkpointRoot() {
    return checkpointer.saved();
  }

  /** Returns what was saved with the last checkpoint, or null if there has been none. */
  public byte @Nullable [] checkpointMetadata() {
    try (Snapshot snapshot = store.snapshot()) {
      return header.metadata(snapshot);
    }
  }

  /**
   * Starts a layer. It is fastest on the root where the last layer ended, sealed or discarded.
   *
   * @throws StaleRootException if the root does not descend from the newest checkpoint
   * @throws StoreException if a checkpoint has failed
   */
  public StateLayer newLayer(StateRoot root) {
    checkpointer.requireHealthy();
    Overlay overlay = spiller.overlayOf(root);
    CheckpointReader checkpoint = pin(root, false);
    if (checkpoint == null) {
      throw new StaleRootException(root);
    }
    if (overlay.base() < checkpoint.revision()) {
      overlay = overlay.rebasedOn(checkpoint.revision());
      root.replaceOverlay(overlay);
      spiller.onCheckpoint(checkpoint.revision());
    }
    Parked last = parked.getAndSet(null);
    WorkingSet workingSet =
        last != null && last.root().equals(root.lineage())
            ? last.workingSet()
            : new WorkingSet(schema, limits.cacheBytes());
    return new StateLayer(
        new StateView(schema, root, overlay, checkpoint, sortSpace, scratch),
        workingSet,
        (end, warm) -> {
          checkpoint.close();
          parked.set(new Parked(end.lineage(), warm));
        });
  }

  /**
   * Opens a view.
   *
   * @throws StaleRootException if the root does not descend from the newest checkpoint
   */
  public StateView view(StateRoot root) {
    StateView view = tryView(root);
    if (view == null) {
      throw new StaleRootException(root);
    }
    return view;
  }

  /** Opens a view, or returns null if a checkpoint has passed the root: then take a newer one. */
  public @Nullable StateView tryView(StateRoot root) {
    // In this order, the checkpoint cannot be older than the one the overlay was rebased on.
    Overlay overlay = root.overlay();
    CheckpointReader checkpoint = pin(root, true);
    return checkpoint == null
        ? null
        : new StateView(schema, root, overlay, checkpoint, sortSpace, scratch);
  }

  /**
   * As {@link #tryView}, for a reader of the whole state. It may stay open for hours, and the store
   * does not grow for it. Each checkpoint meanwhile sets aside the rows that it replaces.
   */
  public @Nullable StateView tryLongView(StateRoot root) {
    Overlay overlay = root.overlay();
    CheckpointReader checkpoint = longReaders.open();
    if (!root.lineage().includesCheckpoint(checkpoint.revision())) {
      checkpoint.close();
      return null;
    }
    return new StateView(schema, root, overlay, checkpoint, sortSpace, scratch);
  }

  /** Tells whether an inverted index can be searched. */
  public boolean isBuilt(InvertedIndex<?> index) {
    try (Snapshot snapshot = store.snapshot()) {
      return new Postings<>(schema, index).areCurrent(snapshot);
    }
  }

  /**
   * Builds an inverted index unless that has been done, for the views that are opened after it.
   * Checkpoints wait meanwhile, and keep it up to date from then on, after a restart too.
   *
   * @param heartbeat called all through the work; it may throw to give up
   */
  public void build(InvertedIndex<?> index, Runnable heartbeat) {
    try (var sorter = new ExternalSorter(sortSpace, heartbeat)) {
      checkpointer.runAlone(() -> new Postings<>(schema, index).build(store, sorter, heartbeat));
    }
  }

  /** Saves a root and its metadata in one atomic commit, on the checkpoint executor. */
  public CompletableFuture<@Nullable Void> checkpoint(StateRoot root, byte[] metadata) {
    return checkpoint(root, metadata, () -> {});
  }

  /**
   * Saves a root and its metadata in one atomic commit, on the checkpoint executor. From then on
   * only that root and its descendants can be used. A request that is still waiting is superseded.
   *
   * @param beforeCommit runs on the executor, to sync whatever the checkpoint must not be ahead of
   * @return completes when this root or a later one is durable
   * @throws StaleRootException if the root does not descend from the last one that was passed, or
   *     not {@link StateRoot#canBeSaved}
   */
  public CompletableFuture<@Nullable Void> checkpoint(
      StateRoot root, byte[] metadata, Runnable beforeCommit) {
    spilledForCheckpoint = spiller.overlayOf(root).bytesSpilled();
    return checkpointer.request(root, metadata, beforeCommit);
  }

  /** Tells whether the changes up to a final root take enough memory to be worth a checkpoint. */
  public boolean isCheckpointDue(StateRoot root) {
    return root.bytesWritten() - checkpointer.requested().bytesWritten() >= limits.unsavedBytes();
  }

  /** Tells whether the writer should wait for {@link #checkpointsDone} before it goes on. */
  public boolean isLagging() {
    long outOfHeap = Math.max(checkpointer.saved().bytesWritten(), spilledForCheckpoint);
    return checkpointer.requested().bytesWritten() - outOfHeap >= 2 * limits.unsavedBytes();
  }

  /** Tells whether the changes that no checkpoint was asked to save crowd the heap. */
  public boolean isSpillDue(StateRoot newest) {
    return spilling.isDone() && heldBytes(newest) >= limits.heldBytes();
  }

  /** Tells whether an ancestor is so near the newest root that a spill should go no further. */
  public boolean isRecent(StateRoot ancestor, StateRoot newest) {
    return bytesSince(ancestor.revision(), ancestor.bytesWritten(), newest)
        <= limits.heldBytes() / 4;
  }

  /**
   * Moves a root's changes from the heap to temporary files, on the checkpoint executor. Its
   * descendants then read them there too. The memory is free once the owner has let go of the
   * ancestors that were not spilled themselves; few of them {@link StateRoot#canBeSaved} now.
   *
   * @param root a descendant of the last checkpoint that was asked for, and of the last spill on
   *     its branch
   */
  public CompletableFuture<@Nullable Void> spill(StateRoot root) {
    if (!spilling.isDone()) {
      throw new IllegalStateException("The last spill is still being written");
    }
    Spiller.Plan plan = spiller.plan(root, checkpointer.requested().revision());
    spilling = CompletableFuture.runAsync(() -> write(plan), executor);
    return spilling.copy();
  }

  /** Returns a future that completes when the writer need not wait for a spill to go on. */
  public CompletableFuture<@Nullable Void> roomAfter(StateRoot newest) {
    CompletableFuture<@Nullable Void> spill = spilling;
    return spill.isDone() || heldBytes(newest) < limits.heldBytes() * 3 / 2
        ? CompletableFuture.completedFuture(null)
        : spill.copy();
  }

  /** Returns a future that completes when every checkpoint asked for so far is durable. */
  public CompletableFuture<@Nullable Void> checkpointsDone() {
    return checkpointer.allDone();
  }

  /** Starts filling a database that has no checkpoint. */
  public BulkLoad bulkLoad() {
    return bulkLoad(() -> {});
  }

  /**
   * Starts filling a database that has no checkpoint.
   *
   * @param heartbeat called on the load's threads while it sorts; it may throw to give up
   */
  public BulkLoad bulkLoad(Runnable heartbeat) {
    if (checkpointer.requested().revision() != 0) {
      throw new IllegalStateException("Only an empty database can be bulk loaded");
    }
    return new BulkLoad(schema, store, sortSpace, heartbeat, checkpointer::restartFrom);
  }

  /** Returns the bytes that the store occupies. */
  public long sizeOnDisk() {
    return store.size();
  }

  /** Finishes the checkpoints that were asked for, on this thread if need be, then closes. */
  @Override
  public void close() {
    checkpointer.writeWaiting();
    parked.set(null);
    store.close();
  }

  private long heldBytes(StateRoot root) {
    StateRoot requested = checkpointer.requested();
    Overlay overlay = spiller.overlayOf(root);
    return overlay.heapBase() > requested.revision()
        ? bytesSince(overlay.heapBase(), overlay.bytesSpilled(), root)
        : bytesSince(requested.revision(), requested.bytesWritten(), root);
  }

  private static long bytesSince(long revision, long bytesWritten, StateRoot root) {
    return root.bytesWritten() - bytesWritten + ROOT_BYTES * (root.revision() - revision);
  }

  private void write(Spiller.Plan plan) {
    checkpointer.writeWaiting();
    checkpointer.requireHealthy();
    // A checkpoint that was asked for since may have reached the root, or left its branch.
    try (CheckpointReader checkpoint = pin(plan.root(), false)) {
      if (checkpoint != null && checkpoint.revision() < plan.root().revision()) {
        spiller.write(plan, checkpoint);
      }
    }
  }

  private @Nullable CheckpointReader pin(StateRoot root, boolean cached) {
    Snapshot snapshot = store.snapshot();
    long revision = header.revision(snapshot);
    if (!root.lineage().includesCheckpoint(revision)) {
      snapshot.close();
      return null;
    }
    return new CheckpointReader(snapshot, revision, cached ? cacheOf(revision) : null);
  }

  private @Nullable ReadCache cacheOf(long revision) {
    ReadCache cache = readCache;
    if (cache == null || cache.revision() < revision) {
      cache = new ReadCache(revision, limits.cacheBytes() / 2);
      readCache = cache; // Threads may race here, and the loser's cache serves only its own view.
    }
    return cache.revision() == revision ? cache : null;
  }
}
