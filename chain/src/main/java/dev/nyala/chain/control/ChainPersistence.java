package dev.nyala.chain.control;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chain.consensus.BlockState;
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
final class ChainPersistence {
  /** Bounds the blocks that a restart executes again. */
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(20);

  private final Digest chainId;
  private final Database database;
  private final @Nullable BlockLog log;
  private final @Nullable ReversibleJournal journal;
  private final ChainRuntime runtime;
  private final ForkDatabase forks;
  private final BlockBodies bodies;
  private final HeadBranch branch;
  private final ChainListeners listeners;

  /**
   * The last block that the log held at the start. Replayed blocks do not enter the journal, so the
   * log may drop none before a checkpoint covers this one.
   */
  private final long lastReplayedNum;

  private volatile long durableCheckpointNum;
  private long checkpointNum;
  private Instant checkpointTime;

  ChainPersistence(
      CheckpointMetadata start,
      ChainStorage storage,
      ChainRuntime runtime,
      ForkDatabase forks,
      BlockBodies bodies,
      HeadBranch branch,
      ChainListeners listeners) {
    chainId = start.chainId();
    database = storage.database();
    log = storage.log();
    journal = storage.journal();
    this.runtime = runtime;
    this.forks = forks;
    this.bodies = bodies;
    this.branch = branch;
    this.listeners = listeners;
    checkpointNum = start.state().blockNum();
    checkpointTime = runtime.loop().instant();
    durableCheckpointNum = checkpointNum;
    lastReplayedNum = log == null || log.keepsEverything() ? 0 : log.range().end() - 1;
    pruneLogIfSafe();
  }

  private void pruneLogIfSafe() {
    if (log != null && durableCheckpointNum >= lastReplayedNum) {
      log.startDropping();
    }
  }

  /** Returns once a block that was built here is on disk, with its ancestors. */
  synchronized void saveOwn(ForkEntry block) {
    writeReversible();
    if (journal != null) {
      write(journal, List.of(block));
      journal.sync();
    }
  }

  /**
   * Journals the received blocks that are still reversible. During a sync most become final first,
   * and go straight to the block log. Any thread.
   */
  synchronized void writeReversible() {
    List<ForkEntry> unsaved = forks.takeUnsaved();
    if (journal != null) {
      write(journal, unsaved);
    }
  }

  /** Bounds the blocks held in memory during a long sync in which none becomes final. */
  void writeReversibleIfMany() {
    if (forks.hasTooManyUnsaved(bodies)) {
      writeReversible();
    }
  }

  private void write(ReversibleJournal to, List<ForkEntry> blocks) {
    to.append(blocks.stream().map(bodies::of).toList());
    blocks.forEach(bodies::onJournaled);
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

  void saveFinal(List<SignedBlock> blocks) {
    boolean logIsEnough = log != null && log.keepsEverything();
    if (!logIsEnough) {
      syncReversible();
    }
    if (log != null) {
      pruneLogIfSafe();
      long next = log.range().end();
      log.append(blocks.stream().filter(block -> block.blockNum() >= next).toList());
    }
    if (logIsEnough && journal != null) {
      journal.dropThrough(blocks.getLast().blockNum(), blocks.getLast().timestamp());
    }
  }

  void checkpointIfDue() {
    boolean unblocksPruning =
        checkpointNum < lastReplayedNum && branch.base().blockNum() >= lastReplayedNum;
    if (unblocksPruning
        || database.isCheckpointDue(branch.base().contents().root())
        || runtime.loop().instant().isAfter(checkpointTime.plus(CHECKPOINT_INTERVAL))) {
      runtime.watch(checkpoint());
    }
  }

  boolean isSpillDue() {
    return branch.isSpillDue();
  }

  /** Frees the heap of changes: by a checkpoint if finality allows, and otherwise by a spill. */
  void spillIfDue() {
    if (branch.isSpillDue()) {
      runtime.watch(checkpoint());
      if (branch.isSpillDue()) {
        branch.spill();
      }
    }
  }

  CompletableFuture<Void> saveAll() {
    syncReversible();
    return checkpoint().thenRun(this::compactJournal);
  }

  /** Else the journal would bring back the final blocks that an operator cuts from the log. */
  private void compactJournal() {
    if (journal != null) {
      BlockState saved = CheckpointMetadata.of(database).state();
      journal.compactThrough(saved.blockNum(), saved.timestamp());
    }
  }

  /** Completes when neither checkpoints nor spills lag behind execution. */
  CompletableFuture<Void> ready() {
    return database.isLagging() ? database.checkpointsDone() : branch.ready();
  }

  private CompletableFuture<Void> checkpoint() {
    ForkEntry irreversible = branch.base();
    long blockNum = irreversible.blockNum();
    BlockTimestamp timestamp = irreversible.state().timestamp();
    if (blockNum == checkpointNum
        || !irreversible.contents().root().canBeSaved()
        || listeners.any(listener -> !listener.allowsCheckpoint(blockNum))) {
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
            irreversible.contents().root(),
            new CheckpointMetadata(chainId, irreversible.state()).toBytes(),
            syncDerived)
        .thenRun(
            () -> {
              durableCheckpointNum = blockNum;
              if (journal != null) {
                journal.dropThrough(blockNum, timestamp);
              }
            });
  }
}
