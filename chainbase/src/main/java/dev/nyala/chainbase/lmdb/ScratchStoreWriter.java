package dev.nyala.chainbase.lmdb;

import dev.nyala.chainbase.PiecewiseBatch;
import dev.nyala.platform.threads.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Fills a scratch store piece by piece. Its file becomes the real store's only when it is whole and
 * on disk, so whatever ends the work early leaves the real store empty.
 */
final class ScratchStoreWriter extends PiecewiseBatch {
  private static final Executor SYNC_THREAD =
      task -> Thread.ofPlatform().name("bulk-sync").daemon().start(task);

  private final LmdbStore target;
  private final LmdbStore scratch;
  private CompletableFuture<?> syncing = CompletableFuture.completedFuture(null);

  /** Takes over {@code scratch}. */
  ScratchStoreWriter(LmdbStore target, LmdbStore scratch) {
    super(scratch);
    this.target = target;
    this.scratch = scratch;
  }

  /** The disk works while the next pieces are made, which leaves little for the last sync. */
  @Override
  protected void onPieceCommitted() {
    if (syncing.isDone()) {
      Futures.await(syncing);
      syncing = CompletableFuture.runAsync(this::sync, SYNC_THREAD);
    }
  }

  @Override
  public void commit() {
    super.commit();
    Futures.await(syncing);
    sync();
    target.takeContentsOf(scratch);
  }

  @Override
  public void close() {
    super.close();
    var _ = syncing.handle((_, _) -> null).join(); // It keeps the folder from being deleted.
    scratch.close();
  }

  private void sync() {
    if (target.isDurable()) {
      scratch.sync();
    }
  }
}
