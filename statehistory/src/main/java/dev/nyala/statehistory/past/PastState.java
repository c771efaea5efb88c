package dev.nyala.statehistory.past;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.feed.SinkWorker;
import dev.nyala.statehistory.log.HistoryReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Records the state after each block, and reads it back on any thread. */
public final class PastState implements AutoCloseable {
  private final Chain chain;
  private final IndexStore store;
  private final SinkWorker follower;

  /**
   * Opens the store and follows the chain, which must not have caught up yet. A new store begins
   * with the log of deltas if that has a whole state, and else with a copy of the chain's.
   *
   * @param deltas the state-history log, from which missing blocks are read
   * @param writer runs its tasks in order, on one thread
   */
  public PastState(PastSettings settings, Chain chain, HistoryReader deltas, Executor writer) {
    this.chain = chain;
    Path folder = settings.folder();
    deleteUnlessItBeginsBy(folder, chain.chainId(), Long.MAX_VALUE);
    store = Space.open(folder, chain.chainId());
    try (ChainReader start = chain.readHead()) {
      var recorder = new PastRecorder(settings, store);
      StorageException.running(
          folder,
          () ->
              recorder.catchUp(
                  start.view().head(), start.state(), new LoggedDeltas(deltas, chain.blocks())));
      follower = SinkWorker.start(chain, recorder, folder, writer);
    } catch (RuntimeException failure) {
      store.close();
      throw failure;
    }
  }

  /**
   * Cuts back a store that is not open, for a development chain that returns to an earlier block.
   */
  public static void forgetAfter(Path folder, Digest chainId, long blockNum) {
    deleteUnlessItBeginsBy(folder, chainId, blockNum);
    if (Files.isDirectory(folder)) {
      try (IndexStore store = Space.open(folder, chainId)) {
        new VersionWriter(store).dropFrom(blockNum + 1);
        store.commit();
      }
    }
  }

  /** A store without any block is what an interrupted copy of the state leaves. */
  private static void deleteUnlessItBeginsBy(Path folder, Digest chainId, long blockNum) {
    if (!Files.isDirectory(folder)) {
      return;
    }
    BlockRange kept;
    try (IndexStore store = Space.open(folder, chainId)) {
      kept = new Versions(store.changes()).range();
    }
    if (kept.isEmpty() || kept.begin() > blockNum) {
      StorageException.running(folder, () -> DurableFiles.deleteTree(folder));
    }
  }

  /** Completes when the store has the block that the chain's API shows as its head. */
  public CompletableFuture<Void> caughtUp() {
    return follower.caughtUp();
  }

  /**
   * Opens the state after a block. Close it soon.
   *
   * @throws ChainException if the block is not among those that are kept
   */
  public PastView at(long blockNum) {
    var versions = new Versions(store.snapshot());
    BlockRange kept = served(versions);
    if (!kept.contains(blockNum)) {
      versions.close();
      throw ErrorCode.UNKNOWN_BLOCK.because(
          "this node keeps the state of " + kept + ", and not of block " + blockNum);
    }
    return new PastView(versions, requireNonNull(versions.block(blockNum)));
  }

  public RowHistory rows() {
    var versions = new Versions(store.snapshot());
    return new RowHistory(versions, served(versions));
  }

  /**
   * After a restart the store may be ahead of the chain, on a branch that will never come again.
   */
  private BlockRange served(Versions versions) {
    BlockRange stored = versions.range();
    return new BlockRange(
        stored.begin(), Math.min(stored.end(), chain.view().head().blockNum() + 1));
  }

  /** Call it once the chain has stopped. */
  @Override
  public void close() {
    follower.close();
  }
}
