package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Batch;
import dev.nyala.chainbase.CheckpointStore.Snapshot;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Writes checkpoints one at a time. Of the requests that wait, only the newest is written. */
final class CheckpointWriter {
  private static final class Request {
    final StateRoot root;
    final byte[] metadata;
    final Runnable beforeCommit;
    final CompletableFuture<@Nullable Void> done;

    Request(
        StateRoot root,
        byte[] metadata,
        Runnable beforeCommit,
        CompletableFuture<@Nullable Void> done) {
      this.root = root;
      this.metadata = metadata;
      this.beforeCommit = beforeCommit;
      this.done = done;
    }
  }

  private final Schema schema;
  private final CheckpointHeader header;
  private final CheckpointStore store;
  private final LongReaders longReaders;
  private final Executor executor;
  private final Object writing = new Object();

  // Both are stripped of their changes, which would otherwise stay in memory.
  private volatile StateRoot saved;
  private volatile StateRoot requested;

  private volatile @Nullable Throwable failure;
  private @Nullable Request waiting;
  private CompletableFuture<@Nullable Void> newest = CompletableFuture.completedFuture(null);

  CheckpointWriter(
      Schema schema,
      CheckpointStore store,
      LongReaders longReaders,
      Executor executor,
      StateRoot saved) {
    this.schema = schema;
    this.header = new CheckpointHeader(schema);
    this.store = store;
    this.longReaders = longReaders;
    this.executor = executor;
    this.saved = saved;
    this.requested = saved;
  }

  StateRoot saved() {
    return saved;
  }

  StateRoot requested() {
    return requested;
  }

  /** Takes note of a checkpoint that a bulk load wrote. */
  synchronized void restartFrom(StateRoot root) {
    saved = root;
    requested = root;
  }

  CompletableFuture<@Nullable Void> request(StateRoot root, byte[] metadata, Runnable prepare) {
    CompletableFuture<@Nullable Void> done;
    boolean scheduled;
    synchronized (this) {
      requireHealthy();
      if (!root.canBeSaved() || !root.lineage().descendsFrom(requested.lineage())) {
        throw new StaleRootException(root);
      }
      scheduled = waiting != null;
      done = waiting != null ? waiting.done : new CompletableFuture<>();
      waiting = new Request(root, metadata.clone(), prepare, done);
      requested = stripped(root);
      newest = done;
    }
    if (!scheduled) {
      executor.execute(this::writeWaiting);
    }
    return done.copy();
  }

  synchronized CompletableFuture<@Nullable Void> allDone() {
    return newest.copy();
  }

  /** Writes the waiting request, if there is one, after any that another thread is writing. */
  void writeWaiting() {
    synchronized (writing) {
      Request request = takeWaiting();
      if (request == null) {
        return;
      }
      try {
        requireHealthy();
        write(request);
      } catch (RuntimeException | Error e) {
        // Not swallowed: the future carries it, and the next layer or request throws it.
        failure = failure == null ? e : failure;
        request.done.completeExceptionally(e);
        return;
      }
      request.done.complete(null);
    }
  }

  /** Runs work that writes to the store, while no checkpoint does. */
  void runAlone(Runnable work) {
    synchronized (writing) {
      work.run();
    }
  }

  void requireHealthy() {
    Throwable cause = failure;
    if (cause != null) {
      throw new StoreException("A state checkpoint failed: " + cause.getMessage(), cause);
    }
  }

  private synchronized @Nullable Request takeWaiting() {
    Request request = waiting;
    waiting = null;
    return request;
  }

  private void write(Request request) {
    StateRoot root = request.root;
    Overlay overlay = root.overlay();
    long previous = saved.revision();
    try (Snapshot before = store.snapshot();
        Batch batch = store.begin()) {
      for (Index<?> index : schema.indices()) {
        overlay.tree(index).after(previous).forEach(change -> apply(batch, index, change));
      }
      for (InvertedIndex<?> index : schema.invertedIndices()) {
        var postings = new Postings<>(schema, index);
        if (postings.areCurrent(before)) {
          Changes changes = overlay.tree(index.table()).after(previous);
          postings.update(before, changes, batch, root.revision());
        }
      }
      header.write(batch, root.revision(), root.counters(), request.metadata);
      request.beforeCommit.run();
      root.lineage().markSaved();
      batch.commit();
      longReaders.moveOn(before, previous, overlay);
    }
    saved = stripped(root);
    // While finality stalls, the owner keeps this root for long.
    root.replaceOverlay(saved.overlay());
  }

  private static void apply(Batch batch, Index<?> index, Change change) {
    Object value = change.value();
    if (value == null) {
      batch.delete(index.ordinal(), change.key());
    } else {
      batch.put(index.ordinal(), change.key(), index.encode(value));
    }
  }

  private StateRoot stripped(StateRoot root) {
    Overlay none = Overlay.empty(root.revision(), schema);
    return new StateRoot(root.lineage(), none, root.counters(), root.bytesWritten());
  }
}
