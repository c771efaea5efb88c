package dev.nyala.platform.files;

import dev.nyala.platform.threads.Futures;
import java.util.concurrent.CompletableFuture;

/**
 * Syncs a large file while it is still being written, so that the last sync has little left to do
 * and holds up no other file's.
 */
public final class SyncBehind {
  private static final long STEP_BYTES = 16 << 20;

  private final PositionalFile file;
  private long unsynced;
  private CompletableFuture<?> syncing = CompletableFuture.completedFuture(null);

  public SyncBehind(PositionalFile file) {
    this.file = file;
  }

  public synchronized void wrote(long bytes) {
    unsynced += bytes;
    if (unsynced >= STEP_BYTES && syncing.isDone()) {
      finish();
      unsynced = 0;
      syncing =
          CompletableFuture.runAsync(
              () -> StorageException.running(file.path(), () -> file.channel().force(false)),
              Thread.ofPlatform().name("sync-behind").daemon()::start);
    }
  }

  /** Waits for the sync under way, and throws its failure: the system reports one only once. */
  public synchronized void finish() {
    Futures.await(syncing);
  }
}
