package dev.nyala.statehistory.log;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.platform.files.PositionalFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a log file and its index into agreement. It trusts the index up to its last position that
 * points to a whole entry and reads on from there, so an intact file costs a few reads, a crash
 * costs its tail, and a missing index costs one pass.
 */
final class HistoryLogRecovery {
  /** More than a power cut can leave unwritten; beyond it, damage is for the operator to judge. */
  static final long MAX_SET_ASIDE_BYTES = 1L << 30;

  private static final Logger LOG = LoggerFactory.getLogger("state_history");

  private final PositionalFile log;
  private final LogIndex index;
  private final boolean pruned;
  private boolean isRebuilding;

  /** The repair would cut what other stores may have linked. The log needs a file of its own. */
  static final class LinkedTailException extends IOException {}

  /**
   * What a file holds.
   *
   * @param end where the next entry goes
   * @param pruned whether it is in nodeos's pruned format
   */
  record Extent(LogIndex index, BlockRange range, long end, boolean pruned) {}

  private HistoryLogRecovery(PositionalFile log, LogIndex index, boolean pruned) {
    this.log = log;
    this.index = index;
    this.pruned = pruned;
  }

  static Extent recover(PositionalFile log, PositionalFile indexFile) throws IOException {
    EntryHeader first = EntryHeader.read(log, 0);
    if (first == null || first.magic() == 0) {
      return new HistoryLogRecovery(log, new LogIndex(indexFile, 0), false).nothing();
    }
    if (!first.isSupported()) {
      throw new HistoryLogException(
          log.path(), "is not a state-history log of version 0. Move it out of the way.");
    }
    requireSecondFollows(log, first);
    var index = new LogIndex(indexFile, first.blockNum());
    return new HistoryLogRecovery(log, index, first.marksPrunedFile()).run();
  }

  /**
   * The index counts from the first entry's number. If that is damaged, every later entry would
   * seem out of place, and be set aside.
   */
  private static void requireSecondFollows(PositionalFile log, EntryHeader first)
      throws IOException {
    EntryHeader second = EntryHeader.readWhole(log, first.end());
    if (second != null
        && !new BlockRange(first.blockNum(), first.blockNum() + 2).contains(second.blockNum())) {
      throw new HistoryLogException(
          log.path(),
          "is damaged: it begins with block "
              + first.blockNum()
              + " and goes on with block "
              + second.blockNum()
              + ". Move it away and put a sound copy in its place, or start with --delete-state-history.");
    }
  }

  private Extent run() throws IOException {
    EntryHeader last = lastIndexed();
    if (last == null) {
      last = pruned ? firstUnpruned() : EntryHeader.readWhole(log, 0);
      if (last == null) {
        return nothing();
      }
      LOG.info("Rebuilding {}", index.file().path());
      isRebuilding = true;
      index.truncate(index.firstBlock());
      index.put(last);
    }
    for (EntryHeader next = following(last); next != null; next = following(last)) {
      index.put(next);
      last = next;
    }
    long endBlock = last.blockNum() + 1;
    long begin = pruned ? prunedBegin(last) : index.firstBlock();
    cutAt(last.end() + (pruned && hasCount(last) ? Integer.BYTES : 0));
    index.truncate(endBlock);
    return new Extent(index, new BlockRange(begin, endBlock), last.end(), pruned);
  }

  private Extent nothing() throws IOException {
    cutAt(0);
    index.truncate(index.firstBlock());
    return new Extent(index, BlockRange.EMPTY, 0, false);
  }

  private @Nullable EntryHeader lastIndexed() throws IOException {
    for (long blockNum = index.end() - 1; blockNum >= index.firstBlock(); blockNum--) {
      EntryHeader header = index.wholeEntry(log, blockNum);
      if (header != null) {
        return header;
      }
    }
    return null;
  }

  /** The next entry is the next block, or an earlier one after a fork. */
  private @Nullable EntryHeader following(EntryHeader entry) throws IOException {
    EntryHeader next = EntryHeader.readWhole(log, entry.end());
    var possible = new BlockRange(index.firstBlock(), entry.blockNum() + 2);
    return next != null && possible.contains(next.blockNum()) ? next : null;
  }

  /** A pruned file has a hole after its first header, so it can only be walked from the end. */
  private EntryHeader firstUnpruned() throws IOException {
    EntryHeader entry = EntryHeader.readEndingAt(log, log.size() - Integer.BYTES);
    if (entry == null) {
      throw new HistoryLogException(
          log.path(),
          "is pruned and has lost both its end and its index. Restore it from a copy, or start"
              + " with --delete-state-history.");
    }
    for (EntryHeader earlier = entry; earlier != null; ) {
      entry = earlier;
      earlier = EntryHeader.readEndingAt(log, entry.position());
    }
    return entry;
  }

  private boolean hasCount(EntryHeader last) throws IOException {
    return log.size() == last.end() + Integer.BYTES;
  }

  private long prunedBegin(EntryHeader last) throws IOException {
    ByteBuffer count = hasCount(last) ? log.read(last.end(), Integer.BYTES) : null;
    long begin = last.blockNum();
    if (count != null) {
      long stated = begin + 1 - Integer.toUnsignedLong(count.getInt());
      if (index.wholeEntry(log, stated) != null) {
        return stated;
      }
    }
    while (index.wholeEntry(log, begin - 1) != null) {
      begin--;
    }
    return begin;
  }

  private void cutAt(long end) throws IOException {
    long excess = log.size() - end;
    if (excess == 0) {
      return;
    }
    boolean endsWhole =
        EntryHeader.readEndingAt(log, log.size() - (pruned ? Integer.BYTES : 0)) != null;
    if (endsWhole && excess > MAX_SET_ASIDE_BYTES) {
      throw new HistoryLogException(
          log.path(),
          "is damaged at offset "
              + end
              + ", far from its end. Move it away, and put a sound copy in its place, or one that is cut there and replay.");
    }
    // Only a torn entry beyond the index is sure to be one that no store has come to rely on.
    if ((endsWhole || isRebuilding || end == 0) && hasOtherNames(log.path())) {
      throw new LinkedTailException();
    }
    if (endsWhole) {
      setAside(end, excess);
    }
    LOG.warn("{} ended in {} bytes that were no whole entry; they are cut off", log.path(), excess);
    log.channel().truncate(end);
  }

  /** Whole entries follow the damage. Nothing that may be history is thrown away. */
  private void setAside(long start, long length) throws IOException {
    Path copy = log.path().resolveSibling(log.path().getFileName() + ".damaged-at-" + start);
    try (FileChannel target = FileChannel.open(copy, CREATE, WRITE)) {
      for (long done = 0; done < length; ) {
        done += log.channel().transferTo(start + done, length - done, target);
      }
      target.force(false);
    }
    LOG.warn("{} is damaged at offset {}; the rest is kept in {}", log.path(), start, copy);
  }

  private static boolean hasOtherNames(Path file) throws IOException {
    return file.getFileSystem().supportedFileAttributeViews().contains("unix")
        && (int) Files.getAttribute(file, "unix:nlink") > 1;
  }
}
