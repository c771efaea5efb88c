package dev.nyala.feeds;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.feeds.record.BlockAbis;
import dev.nyala.feeds.record.FeedBlock;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.RecordedBlock;
import dev.nyala.statehistory.ship.RecordedHead;
import dev.nyala.statehistory.ship.StateHistory;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Decides which block a stream needs next, and takes back those that a fork has dropped. */
final class Publisher {
  /**
   * The stream waits when it is this far beyond the last irreversible block, which bounds its
   * cursor.
   */
  private static final int MAX_REVERSIBLE_BLOCKS = 4_096;

  private static final int GATHERED_BLOCKS_PER_STEP = 10_000;
  private static final long HELD_ACTION_BYTES = 16 << 20;
  private static final Set<LogKind> LOGS = Set.of(LogKind.TRACES, LogKind.DELTAS);

  private final FeedSettings settings;
  private final FeedSource source;
  private final StateHistory history;
  private final AbiHistory abiHistory;
  private final Batch batch;
  private final ScratchMemory scratch;

  /**
   * If set, the blocks before the stream's start are read too, and only their rows are published.
   */
  private final boolean needsEveryRow;

  Publisher(FeedSettings settings, FeedSource source, AbiHistory abiHistory, Batch batch) {
    this.settings = settings;
    this.source = source;
    this.abiHistory = abiHistory;
    this.batch = batch;
    history = source.history();
    scratch = new ScratchMemory(settings.folder(), HELD_ACTION_BYTES);
    needsEveryRow = settings.destination().keepsRows() && !settings.selection().tables().isEmpty();
  }

  /**
   * Does a bounded piece of work. Returns false, with everything committed, if there is none until
   * the chain moves.
   */
  boolean step() throws IOException {
    RecordedHead tip = history.tip();
    if (undoLostBlocks(tip)) {
      return true;
    }
    long blockNum = batch.cursor().isNew() ? firstBlock() : batch.cursor().nextNum();
    if (blockNum > newest(tip)) {
      batch.flush();
      return false;
    }
    if (gatherAbisBefore(blockNum)) {
      publish(blockNum);
    }
    return true;
  }

  /**
   * The first block that both logs hold; or the one before, if it is where deltas begin with the
   * whole state.
   */
  private long firstBlock() {
    BlockRange deltas = history.range(LogKind.DELTAS);
    BlockRange traces = history.range(LogKind.TRACES);
    if (deltas.isEmpty() || traces.isEmpty()) {
      return Long.MAX_VALUE;
    }
    long first =
        Math.max(
            settings.startBlock(),
            traces.begin() > deltas.begin() + 1 ? traces.begin() : deltas.begin());
    if (!needsEveryRow) {
      return first;
    }
    if (first > Math.max(settings.startBlock(), deltas.begin())) {
      throw new StreamException(
          "the log of traces begins at block %d, later than that of deltas. Set %s-start-block to that block."
              .formatted(first, settings.destination().name()));
    }
    return deltas.begin();
  }

  /** A stream begins at an irreversible block, so that there is always one to go back to. */
  private long newest(RecordedHead tip) {
    long irreversible = tip.irreversible().blockNum();
    return settings.followsHead() && !batch.cursor().isNew()
        ? Math.min(tip.head().blockNum(), irreversible + MAX_REVERSIBLE_BLOCKS)
        : irreversible;
  }

  /**
   * Returns whether the chain has left the stream's branch. Blocks beyond its head may yet come.
   */
  private boolean undoLostBlocks(RecordedHead tip) throws IOException {
    List<Digest> blocks = batch.cursor().blocks();
    boolean diverged = false;
    for (Digest published : blocks.reversed()) {
      Digest recorded = history.idOf(published.blockNum());
      if (history.tip().forks() != tip.forks()) {
        return true;
      }
      if (published.equals(recorded)) {
        if (diverged) {
          batch.undoAfter(published);
        }
        return diverged;
      }
      diverged |= recorded != null;
    }
    if (diverged) {
      throw new StreamException(
          "it holds another block %d than this node. Restore that chain's blocks."
              .formatted(blocks.getFirst().blockNum()));
    }
    return false;
  }

  /**
   * Returns whether it is done. There is work only when the stream begins late, another node has
   * published it, or the node's files are new.
   */
  private boolean gatherAbisBefore(long blockNum) throws IOException {
    long begin = history.range(LogKind.DELTAS).begin();
    if (abiHistory.lastBlock() + 1 < begin) {
      // The log has been pruned past the stored ABIs, so any of them may be out of date.
      abiHistory.forgetFrom(0);
    }
    long first = Math.max(abiHistory.lastBlock() + 1, begin);
    for (long next = first; next < Math.min(blockNum, first + GATHERED_BLOCKS_PER_STEP); next++) {
      try (RecordedBlock block = history.read(next, false, Set.of(LogKind.DELTAS))) {
        if (block == null) {
          return false;
        }
        abiHistory.gather(next, require(block, next, LogKind.DELTAS));
      }
    }
    if (first < blockNum) {
      abiHistory.commit();
    }
    return first >= blockNum;
  }

  private void publish(long blockNum) throws IOException {
    StreamCursor cursor = batch.cursor();
    boolean hasStarted = !needsEveryRow || blockNum >= settings.startBlock();
    try (RecordedBlock block = history.read(blockNum, true, LOGS)) {
      if (block == null) {
        return;
      }
      LogEntry deltas = require(block, blockNum, LogKind.DELTAS);
      boolean continues = !cursor.isNew() && cursor.partial().isEmpty();
      if (continues && hasStarted) {
        require(block, blockNum, LogKind.TRACES);
      }
      // Where the logs begin, the node may not know a block's parent; a fork cannot reach that far.
      if (block.previous() != null && !cursor.leadsTo(deltas.blockId(), block.previous())) {
        return;
      }
      var contents =
          new FeedBlock(
              block,
              () -> new BlockAbis(source.abis(), account -> abiBefore(blockNum, account)),
              scratch);
      if (needsEveryRow && cursor.partial().isEmpty()) {
        requireEveryRow(contents, continues);
      }
      if (cursor.inWholeState() && !contents.isWholeState()) {
        throw new StreamException(
            "it holds part of the whole state at block %d, with which this node's logs do not begin. Let the node that began it finish."
                .formatted(blockNum));
      }
      abiHistory.gather(blockNum, deltas);
      batch.add(
          contents,
          hasStarted ? settings.selection() : settings.selection().rowsOnly(),
          hasStarted);
    }
  }

  /**
   * Current rows need a whole state first, and then only changes: a later one shows no removals.
   */
  private void requireEveryRow(FeedBlock block, boolean continues) throws IOException {
    long blockNum = block.info().num();
    if (!continues && !block.isWholeState()) {
      throw new StreamException(
          "the log of deltas has been pruned, so rows would be missing. Start once with --delete-state-history, which begins new logs with the whole state, or set %s-table to none."
              .formatted(settings.destination().name()));
    }
    if (continues && blockNum == history.range(LogKind.DELTAS).begin() && block.isWholeState()) {
      throw missing(blockNum, LogKind.DELTAS);
    }
  }

  @CanIgnoreReturnValue
  private static LogEntry require(RecordedBlock block, long blockNum, LogKind kind) {
    LogEntry entry = block.entries().get(kind);
    if (entry == null) {
      throw missing(blockNum, kind);
    }
    return entry;
  }

  private static StreamException missing(long blockNum, LogKind kind) {
    return new StreamException(
        "block %d is next, but %s does not hold it. Restore that part of the log."
            .formatted(blockNum, kind.fileName()));
  }

  /**
   * A whole state has nothing before it; and where the log does not tell at all, today's ABI is the
   * best guess.
   */
  private Bytes abiBefore(long blockNum, Name account) {
    return Optional.ofNullable(abiHistory.after(blockNum - 1, account))
        .or(() -> Optional.ofNullable(abiHistory.after(blockNum, account)))
        .orElseGet(() -> currentAbi(account));
  }

  private Bytes currentAbi(Name account) {
    try (ChainReader reader = source.chain().readHead()) {
      AccountRow row = AccountRow.find(reader.state(), account);
      return row == null ? Bytes.EMPTY : row.abi();
    }
  }
}
