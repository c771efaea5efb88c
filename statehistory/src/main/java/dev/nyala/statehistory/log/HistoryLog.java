package dev.nyala.statehistory.log;

import static dev.nyala.protocol.block.BlockHeader.FIRST_PRODUCED_BLOCK;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.blocklog.layout.LogPart;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.Digest;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An entry for each of a run of blocks. It is offered every block that the node applies, those that
 * are re-executed after a restart included, and keeps what it lacks.
 */
public final class HistoryLog implements HistoryReader, Closeable {
  /** The most blocks that a fork may take away when it empties a log. */
  static final long MAX_EMPTYING_FORK = 10_000;

  private static final long PARTS_OF_ANY_CHAIN = Integer.MAX_VALUE;
  private static final Logger LOG = LoggerFactory.getLogger("state_history");

  private final FilePair headFiles;
  private final LogLayout layout;
  private final LogFiles files;
  private final String howToErase;
  private final EntryWriter writer;
  private boolean hasSeenEarlierBlocks;

  private HistoryLog(
      FilePair headFiles, LogLayout layout, LogFiles files, boolean compresses, String howToErase) {
    writer = new EntryWriter(compresses);
    this.howToErase = howToErase;
    this.headFiles = headFiles;
    this.layout = layout;
    this.files = files;
  }

  /**
   * Opens or creates {@code name.log} and its parts, repairing tails and missing indices. Like
   * nodeos, it does not compress new entries, so that clients are served faster.
   */
  public static HistoryLog open(Path folder, String name, LogLayout layout) throws IOException {
    return open(folder, name, layout, false, "with --delete-state-history");
  }

  /** Opens a log that an operator erases in another way, which messages then name. */
  public static HistoryLog open(
      Path folder, String name, LogLayout layout, boolean compresses, String howToErase)
      throws IOException {
    var headFiles = new FilePair(folder, name);
    return new HistoryLog(
        headFiles, layout, LogFiles.open(headFiles, layout), compresses, howToErase);
  }

  @Override
  public BlockRange range() {
    BlockRange stored = files.range();
    return new BlockRange(Math.max(stored.begin(), firstBlockToKeep(stored)), stored.end());
  }

  @Override
  public @Nullable LogEntry entry(long blockNum) throws IOException {
    return range().contains(blockNum) ? storedEntry(blockNum) : null;
  }

  /** Reads the entry through before it returns it. Null if there is none, or it is damaged. */
  public @Nullable LogEntry verifiedEntry(long blockNum) throws IOException {
    try (LogEntry entry = entry(blockNum)) {
      if (entry != null) {
        entry.verify();
      }
    } catch (HistoryLogException.DamagedEntry _) {
      return null;
    }
    return entry(blockNum);
  }

  /** Whether no block ever leaves the log's own folders. */
  public boolean keepsEverything() {
    return switch (layout) {
      case LogLayout.Single _ -> true;
      case LogLayout.Split split -> split.maxRetainedFiles() >= PARTS_OF_ANY_CHAIN;
      case LogLayout.Pruned _ -> false;
    };
  }

  /** Whether an entry for this block would be the first, so that it cannot build on another. */
  public boolean wouldBeginWith(long blockNum) {
    BlockRange stored = files.range();
    return stored.isEmpty() || stored.begin() == blockNum;
  }

  /**
   * Adds the block, in place of any other of its number and all after it. The payload is not asked
   * for if the log has the block already or begins later.
   *
   * @throws HistoryLogException if the block does not continue the log's chain
   */
  public void append(Digest blockId, Digest previousId, Payload payload) throws IOException {
    long blockNum = blockId.blockNum();
    BlockRange stored = files.range();
    if (!stored.isEmpty()) {
      if (blockNum < stored.begin()) {
        hasSeenEarlierBlocks = true;
        return;
      }
      boolean isHeld = stored.contains(blockNum) && holds(blockId);
      hasSeenEarlierBlocks = false;
      if (isHeld) {
        return;
      }
      requireLink(blockNum, previousId, stored);
      dropIfBeginningFrom(blockNum);
    }
    LogFile head = files.headFor(blockNum);
    head.append(writer, blockId, payload);
    splitIfDue(head, blockNum);
  }

  /** A fork replaces this block and all later ones; if that is all there is, empties the log. */
  private void dropIfBeginningFrom(long blockNum) throws IOException {
    BlockRange stored = files.range();
    if (stored.isEmpty() || blockNum > stored.begin()) {
      return;
    }
    if (stored.end() - stored.begin() > MAX_EMPTYING_FORK) {
      throw anotherChain(blockNum, stored);
    }
    files.clear();
  }

  /**
   * Empties the log if its first block is among those, oldest first, that a fork has taken away.
   */
  public void dropIfBeginningIn(List<BlockState> undone) throws IOException {
    Digest oldest = blockId(range().begin());
    if (undone.stream().anyMatch(block -> block.id().equals(oldest))) {
      dropIfBeginningFrom(undone.getFirst().blockNum());
    }
  }

  /** Throws if appending to the log after this block would leave a gap. */
  public void requireNoGapAfter(long blockNum) throws HistoryLogException {
    BlockRange stored = files.range();
    if (!stored.isEmpty() && blockNum > stored.last()) {
      throw new HistoryLogException(
          headFiles.log(),
          "ends at block %d, but the chain is at %d. Fill the gap with --replay-blockchain or a snapshot from before it, or give the history up %s."
              .formatted(stored.last(), blockNum, howToErase));
    }
  }

  /**
   * Throws if the log begins after a block that has only just been made, and so cannot be of its
   * chain.
   */
  public void requireNotBeginningAfter(long producedNum) throws HistoryLogException {
    BlockRange stored = files.range();
    if (!stored.isEmpty() && producedNum < stored.begin()) {
      throw anotherChain(producedNum, stored);
    }
  }

  /** Deletes the files that end before this block. */
  public void deleteFilesBefore(long blockNum) throws IOException {
    retire(Long.MAX_VALUE, blockNum, null);
    BlockRange left = files.range();
    if (!left.isEmpty() && left.end() <= blockNum) {
      files.clear();
    }
  }

  /** See {@link LogFiles#linkUnless}. Any thread may call it. */
  boolean linkUnless(long blockNum, Path known, Path link) throws IOException {
    return files.linkUnless(blockNum, known, link);
  }

  /** Makes all entries durable. Any thread may call it. */
  public void sync() throws IOException {
    LogFile head = files.retain(Long.MAX_VALUE);
    try {
      head.sync();
    } finally {
      head.release();
    }
  }

  private @Nullable LogEntry storedEntry(long blockNum) throws IOException {
    LogFile file = files.retain(blockNum);
    try {
      return file.entry(blockNum);
    } finally {
      file.release();
    }
  }

  /** A power cut can spoil any entry since the last sync; re-execution is when they are mended. */
  private boolean holds(Digest blockId) throws IOException {
    try (LogEntry entry = storedEntry(blockId.blockNum())) {
      if (entry == null || !entry.blockId().equals(blockId)) {
        requireNoFreshStart(blockId.blockNum());
        return false;
      }
      entry.verify();
      return true;
    } catch (HistoryLogException.DamagedEntry _) {
      LOG.warn(
          "Writing block {} to {} again: its entry is damaged",
          blockId.blockNum(),
          headFiles.log());
      return false;
    }
  }

  /**
   * A second block 2 is no fork but a chain that has started over. So is another first block, once
   * the node has come to it from further back.
   */
  private void requireNoFreshStart(long blockNum) throws HistoryLogException {
    BlockRange stored = files.range();
    if ((blockNum <= FIRST_PRODUCED_BLOCK && stored.last() > FIRST_PRODUCED_BLOCK)
        || (hasSeenEarlierBlocks && blockNum == stored.begin())) {
      throw anotherChain(blockNum, stored);
    }
  }

  private void requireLink(long blockNum, Digest previousId, BlockRange stored) throws IOException {
    requireNoGapAfter(blockNum - 1);
    try (LogEntry previous = storedEntry(blockNum - 1)) {
      if (previous != null && !previous.blockId().equals(previousId)) {
        throw anotherChain(blockNum - 1, stored);
      }
    }
  }

  private HistoryLogException anotherChain(long blockNum, BlockRange stored) {
    return new HistoryLogException(
        headFiles.log(),
        "holds %s of a chain that differs from this node's at block %d. Restore that chain's blocks, or erase its history %s."
            .formatted(stored, blockNum, howToErase));
  }

  private void splitIfDue(LogFile head, long blockNum) throws IOException {
    switch (layout) {
      case LogLayout.Split split when blockNum % split.stride() == 0 -> {
        head.sync();
        files.finishHead(split.retainedDir());
        retire(split.maxRetainedFiles(), 0, split.archiveDir());
      }
      case LogLayout.Pruned pruned when blockNum % pruned.stride() == 0 -> {
        head.sync();
        files.finishHead(headFiles.folder());
        deleteFilesBefore(firstBlockToKeep(files.range()));
      }
      case LogLayout.Single _, LogLayout.Split _, LogLayout.Pruned _ -> {}
    }
  }

  private void retire(long partsToKeep, long firstBlock, @Nullable Path archive)
      throws IOException {
    for (LogPart part; (part = files.takeOldest(partsToKeep, firstBlock)) != null; ) {
      if (archive == null) {
        part.files().delete();
      } else {
        part.files().moveTo(new FilePair(archive, part.files().stem()));
      }
    }
  }

  private long firstBlockToKeep(BlockRange stored) {
    return layout instanceof LogLayout.Pruned pruned ? stored.end() - pruned.retainBlocks() : 0;
  }

  @Override
  public void close() throws IOException {
    try (writer;
        files) {
      sync();
    }
  }
}
