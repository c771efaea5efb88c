package dev.nyala.chain.control;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chainbase.Database;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Puts the chain on disk, in the order that makes any crash safe: a block is in the block log or
 * the journal before it is reported final, and a checkpoint is never ahead of either.
 */
final class Ledger {
  /** Bounds the blocks that a restart executes again. */
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(20);

  private final Digest chainId;
  private final Database database;
  private final @Nullable BlockLog log;
  private final @Nullable ReversibleJournal journal;
  private final ChainRuntime runtime;
  private final Forks forks;
  private final Listeners listeners;
  private long checkpointNum;
  private Instant checkpointTime;

  Ledger(
      Checkpoint start,
      ChainStorage storage,
      ChainRuntime runtime,
      Forks forks,
      Listeners listeners) {
    chainId = start.chainId();
    database = storage.database();
    log = storage.log();
    journal = storage.journal();
    this.runtime = runtime;
    this.forks = forks;
    this.listeners = listeners;
    checkpointNum = start.state().blockNum();
    checkpointTime = runtime.loop().instant();
  }

  /** Returns once a block that was built here is on disk, with its ancestors. */
  synchronized void saveOwn(SignedBlock block) {
    writeReversible();
    if (journal != null) {
      journal.append(List.of(block));
      journal.sync();
    }
  }

  /**
   * Blocks that become final within one slice of a sync never pass through the journal. Any thread.
   */
  synchronized void writeReversible() {
    List<Link> unsaved = forks.takeUnsaved();
    if (journal != null) {
      journal.append(unsaved.stream().map(Link::block).toList());
    }
  }

  /** Any thread. */
  void syncReversible() {
    writeReversible();
    if (journal != null) {
      journal.sync();
    }
  }

  void forget(Digest rejected) {
    if (journal != null) {
      journal.forget(rejected);
    }
  }

  void saveFinal(List<Link> blocks) {
    boolean logIsEnough = log != null && log.keepsEverything();
    if (!logIsEnough) {
      syncReversible();
    }
    if (log != null) {
      long next = log.range().end();
      log.append(blocks.stream().filter(link -> link.blockNum() >= next).map(Link::block).toList());
    }
    if (logIsEnough && journal != null) {
      journal.dropThrough(blocks.getLast().blockNum(), blocks.getLast().state().timestamp());
    }
  }

  void checkpointIfDue(Link irreversible) {
    if (database.isCheckpointDue(irreversible.candidate().root())
        || runtime.loop().instant().isAfter(checkpointTime.plus(CHECKPOINT_INTERVAL))) {
      var _ =
          checkpoint(irreversible)
              .exceptionally(
                  failure -> {
                    runtime.onFailure().accept(failure);
                    return null;
                  });
    }
  }

  CompletableFuture<Void> saveAll() {
    syncReversible();
    Link irreversible = forks.root();
    return irreversible.blockNum() > checkpointNum
        ? checkpoint(irreversible)
        : database.checkpointsDone();
  }

  /** Completes when checkpoints no longer lag behind execution. */
  CompletableFuture<Void> ready() {
    return database.isLagging() ? database.checkpointsDone() : Listeners.READY;
  }

  private CompletableFuture<Void> checkpoint(Link irreversible) {
    long blockNum = irreversible.blockNum();
    BlockTimestamp timestamp = irreversible.state().timestamp();
    if (listeners.any(listener -> !listener.allowsCheckpoint(blockNum))) {
      return database.checkpointsDone();
    }
    checkpointNum = blockNum;
    checkpointTime = runtime.loop().instant();
    Runnable syncDerived =
        () -> {
          if (log != null) {
            log.syncIndex();
          }
          listeners.tell(listener -> listener.syncThrough(blockNum));
        };
    return database
        .checkpoint(
            irreversible.candidate().root(),
            new Checkpoint(chainId, irreversible.state()).toBytes(),
            syncDerived)
        .thenRun(
            () -> {
              if (journal != null) {
                journal.dropThrough(blockNum, timestamp);
              }
            });
  }
}
