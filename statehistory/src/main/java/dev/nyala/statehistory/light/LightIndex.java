package dev.nyala.statehistory.light;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.feed.SinkWorker;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Indexes the head's state, and reads the index on any thread. */
public final class LightIndex implements AutoCloseable {
  private final IndexStore store;
  private final SinkWorker follower;

  /**
   * Opens the store, builds it if need be, and follows the chain, which must not have caught up
   * yet.
   *
   * @param writer runs its tasks in order, on one thread
   */
  public LightIndex(Path folder, Chain chain, Executor writer) {
    store = LightTables.open(folder, chain.chainId());
    try (ChainReader start = chain.readHead()) {
      follower =
          SinkWorker.start(
              chain, new LightRecorder(store, start.view().head(), start.state()), folder, writer);
    } catch (RuntimeException failure) {
      store.close();
      throw failure;
    }
  }

  /** Completes when the index covers the block that the chain's API shows as its head. */
  public CompletableFuture<Void> caughtUp() {
    return follower.caughtUp();
  }

  /**
   * Opens a view, which the caller closes.
   *
   * @throws ChainException while the index is being built anew
   */
  public LightTables read() {
    CheckpointStore.Snapshot view = store.snapshot();
    if (view.get(LightTables.PROGRESS, Key.EMPTY) == null) {
      view.close();
      throw ErrorCode.PLUGIN.because("the index of the Light API is being built; ask again later");
    }
    return new LightTables(view);
  }

  /** Call it once the chain has stopped. */
  @Override
  public void close() {
    follower.close();
  }
}
