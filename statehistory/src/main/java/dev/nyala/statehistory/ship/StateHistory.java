package dev.nyala.statehistory.ship;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.feature.Feature;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.statehistory.feed.SinkWorker;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A chain's state-history logs, kept up to date with it. Any number of threads may read them side
 * by side.
 */
public final class StateHistory implements AutoCloseable {
  /** Hears of changes on the recording thread, and must not block. */
  public interface Watcher {
    /** The head or the last irreversible block has moved. */
    void onProgress();

    /**
     * The blocks from {@code first} to {@code last}, which was the head, are about to be replaced.
     */
    default void onFork(long first, long last) {}
  }

  private final Chain chain;
  private final Recorder recorder;
  private final SinkWorker follower;

  /**
   * Opens the logs and follows the chain, which must not have caught up yet.
   *
   * @param writer runs its tasks in order, on one thread
   */
  public StateHistory(HistorySettings settings, Chain chain, Executor writer) {
    this.chain = chain;
    recorder =
        StorageException.getting(settings.folder(), () -> new Recorder(settings, chain.view()));
    follower = SinkWorker.start(chain, recorder, settings.folder(), writer);
  }

  /**
   * Gives a log of deltas that is still empty after the chain has caught up the whole state at the
   * head.
   */
  public CompletableFuture<Void> begin() {
    return follower.atHead(recorder::beginDeltas);
  }

  /** Completes when {@link #tip} has reached what the chain's API shows now. */
  public CompletableFuture<Void> caughtUp() {
    return follower.caughtUp();
  }

  /** Completes when {@link #tip} also has the finality that its head block brings. */
  CompletableFuture<Void> settled() {
    return follower.settled();
  }

  public Digest chainId() {
    return chain.chainId();
  }

  boolean mayHaveKeyValues() {
    return chain.mayHave(Feature.KV_DATABASE);
  }

  public RecordedHead tip() {
    return recorder.tip();
  }

  /** Empty if the log is switched off. */
  public BlockRange range(LogKind kind) {
    return recorder.log(kind).range();
  }

  /** A log by itself, which is empty if it is switched off. */
  public HistoryReader log(LogKind kind) {
    return recorder.log(kind);
  }

  /**
   * The log of traces, for stores that subscribe to the chain after this.
   *
   * @param wantsSpans whether the store will ask for {@link SharedTraces#spansOf} each block
   */
  public SharedTraces sharedTraces(boolean wantsSpans) {
    return recorder.sharedTraces(wantsSpans, follower::lastStep);
  }

  public void watch(Watcher watcher) {
    recorder.watchers().add(watcher);
  }

  public void unwatch(Watcher watcher) {
    recorder.watchers().remove(watcher);
  }

  /** The id of a block on the recorded branch; null if it is beyond the head or was never known. */
  public @Nullable Digest idOf(long blockNum) throws IOException {
    if (blockNum < 1 || blockNum > tip().head().blockNum()) {
      return null;
    }
    Digest reversible = recorder.reversibleId(blockNum);
    if (reversible != null) {
      return reversible;
    }
    for (LogKind kind : LogKind.values()) {
      Digest id = recorder.log(kind).blockId(blockNum);
      if (id != null) {
        return id;
      }
    }
    return chain.blocks().idOf(blockNum);
  }

  /**
   * Opens a block, which the caller closes. Null if it is beyond the head, or a fork got in the
   * way.
   */
  public @Nullable RecordedBlock read(long blockNum, boolean withBlock, Set<LogKind> logs)
      throws IOException {
    RecordedHead tip = tip();
    if (blockNum > tip.head().blockNum()) {
      return null;
    }
    Digest id = idOf(blockNum);
    if (id == null) {
      return tip().forks() == tip.forks()
          ? new RecordedBlock(tip, null, null, null, Map.of())
          : null;
    }
    var entries = new EnumMap<LogKind, LogEntry>(LogKind.class);
    var block =
        new RecordedBlock(tip, id, idOf(blockNum - 1), withBlock ? packed(id) : null, entries);
    boolean handedOver = false;
    try {
      for (LogKind kind : logs) {
        LogEntry entry = recorder.log(kind).entry(blockNum);
        if (entry != null) {
          entries.put(kind, entry);
        }
      }
      handedOver = tip().forks() == tip.forks();
      return handedOver ? block : null;
    } finally {
      if (!handedOver) {
        block.close();
      }
    }
  }

  private @Nullable Bytes packed(Digest id) {
    Bytes stored = stored(id);
    return stored == null ? null : SignedBlock.canonical(stored);
  }

  private @Nullable Bytes stored(Digest id) {
    Bytes recent = recorder.recentBlock(id.blockNum());
    if (recent != null) {
      return recent;
    }
    if (recorder.reversibleId(id.blockNum()) == null) {
      return chain.blocks().packedByNumber(id.blockNum());
    }
    SignedBlock reversible = chain.blocks().byId(id);
    return reversible == null ? null : reversible.packed();
  }

  /** Call it once the chain has stopped and the readers are gone. */
  @Override
  public void close() {
    follower.close();
  }
}
