package dev.nyala.chain.control;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.ReversibleJournal;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Brings a chain from its checkpoint to where it was: through the block log, then the journal. */
final class StartupReplay {
  /** How often the replay of the journal is checked for a block that does not end. */
  private static final Duration STALL_CHECK_INTERVAL = Duration.ofSeconds(3);

  private StartupReplay() {}

  static CompletableFuture<Void> run(
      Chain chain, HeadDriver driver, ChainStorage storage, BlockOrigin origin) {
    long checkpoint = chain.view().head().blockNum();
    BlockLog log = storage.log();
    ReversibleJournal journal = storage.journal();
    // A pruned log may have lost the blocks just after the checkpoint, which the journal then
    // holds.
    boolean logContinues = log != null && log.range().contains(checkpoint + 1);
    CompletableFuture<Void> fromLog =
        log != null && logContinues
            ? BlockFeed.applyAll(chain, blocksAfter(checkpoint, log), origin)
            : ChainListeners.READY;
    return fromLog
        .thenCompose(_ -> journal == null ? chain.settled() : fromJournal(chain, driver, journal))
        .thenRun(() -> requireCaughtUp(chain, log));
  }

  private static CompletableFuture<Void> fromJournal(
      Chain chain, HeadDriver driver, ReversibleJournal journal) {
    CompletableFuture<Void> replay = BlockFeed.offerAll(chain, newBlocks(chain, journal));
    pauseIfStalled(chain.runtime().sideLoop(), driver, replay, null);
    return replay;
  }

  /**
   * The journal holds blocks that were never executed, and one may loop for ever. Only a better
   * fork or a slot of our own ends such a block, and neither comes until the start is over.
   */
  private static void pauseIfStalled(
      EventLoop clock,
      HeadDriver driver,
      CompletableFuture<?> replay,
      @Nullable BlockState lastSeen) {
    if (replay.isDone()) {
      return;
    }
    BlockState block = driver.blockUnderWay();
    if (block != null && block.equals(lastSeen)) {
      ChainLog.putOff(block);
      driver.pauseNow();
    } else {
      clock.schedule(STALL_CHECK_INTERVAL, () -> pauseIfStalled(clock, driver, replay, block));
    }
  }

  private static BlockFeed.Source blocksAfter(long blockNum, BlockLog log) {
    var next = new AtomicLong(blockNum + 1);
    long end = log.range().end();
    return () -> next.get() < end ? log.block(next.getAndIncrement()) : null;
  }

  private static BlockFeed.Source newBlocks(Chain chain, ReversibleJournal journal) {
    Iterator<SignedBlock> blocks = journal.blocks();
    long irreversible = chain.view().irreversible().blockNum();
    return () -> {
      while (blocks.hasNext()) {
        SignedBlock block = blocks.next();
        if (block.blockNum() > irreversible) {
          return block;
        }
      }
      return null;
    };
  }

  private static void requireCaughtUp(Chain chain, @Nullable BlockLog log) {
    long head = chain.view().head().blockNum();
    if (log != null && !chain.isFinished() && head + 1 < log.range().begin()) {
      throw new StorageException(
          log.path(),
          "begins with block "
              + log.range().begin()
              + ", but the state ends at block "
              + head
              + ". Start from a snapshot that the log continues.");
    }
  }
}
