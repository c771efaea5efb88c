package dev.nyala.statehistory.log;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogPart;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.Digest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One log file and its index. Entries are only ever appended: after a fork the losing ones stay,
 * and the index points past them. The files close when the last reference is released.
 */
final class LogFile {
  private final PositionalFile log;
  private final AtomicInteger references = new AtomicInteger(1);
  private volatile HistoryLogRecovery.Extent extent;

  private LogFile(PositionalFile log, HistoryLogRecovery.Extent extent) {
    this.log = log;
    this.extent = extent;
  }

  /** Opens or creates the pair, and repairs what a crash left. */
  static LogFile open(FilePair files) throws IOException {
    try {
      return recover(files);
    } catch (HistoryLogRecovery.LinkedTailException _) {
      Path copy = DurableFiles.partialOf(files.log());
      Files.copy(files.log(), copy, StandardCopyOption.REPLACE_EXISTING);
      DurableFiles.publish(copy, files.log());
      return recover(files);
    }
  }

  private static LogFile recover(FilePair files) throws IOException {
    PositionalFile log = PositionalFile.open(files.log());
    PositionalFile index = null;
    LogFile opened = null;
    try {
      index = PositionalFile.open(files.index());
      opened = new LogFile(log, HistoryLogRecovery.recover(log, index));
      opened.writePrunedCount();
      return opened;
    } finally {
      if (opened == null) {
        log.close();
        if (index != null) {
          index.close();
        }
      }
    }
  }

  BlockRange range() {
    return extent.range();
  }

  /** Null if the file does not hold the block. */
  @Nullable EntryHeader header(long blockNum) throws IOException {
    HistoryLogRecovery.Extent seen = extent;
    if (!seen.range().contains(blockNum)) {
      return null;
    }
    long position = seen.index().position(blockNum);
    EntryHeader header = EntryHeader.read(log, position);
    if (header != null && header.isSupported() && header.blockNum() == blockNum) {
      return header;
    }
    if (!extent.equals(seen)) {
      return header(blockNum); // A fork shortened the index under us.
    }
    throw new HistoryLogException.DamagedEntry(
        log.path(), blockNum, position, "is not where the index says");
  }

  /** Null if the file does not hold the block. The entry has a reference of its own. */
  @Nullable LogEntry entry(long blockNum) throws IOException {
    EntryHeader header = header(blockNum);
    if (header == null) {
      return null;
    }
    var entry = new LogEntry(log, header, this::release);
    retain();
    return entry;
  }

  /** The block is the next one, or replaces one that is not the first. */
  void append(EntryWriter writer, Digest blockId, Payload payload) throws IOException {
    HistoryLogRecovery.Extent before = extent;
    long blockNum = blockId.blockNum();
    boolean first = before.range().isEmpty();
    LogIndex index = first ? new LogIndex(before.index().file(), blockNum) : before.index();
    EntryHeader header = writer.writeEntry(log, before.end(), blockId, payload);
    index.put(header);
    var range = new BlockRange(first ? blockNum : before.range().begin(), blockNum + 1);
    extent = new HistoryLogRecovery.Extent(index, range, header.end(), before.pruned());
    if (range.end() < before.range().end()) {
      index.truncate(range.end());
    }
    writePrunedCount();
  }

  private void writePrunedCount() throws IOException {
    if (extent.pruned()) {
      int count = (int) (range().end() - range().begin());
      log.write(extent.end(), PositionalFile.buffer(Integer.BYTES).putInt(0, count));
    }
  }

  void sync() throws IOException {
    log.channel().force(false);
    extent.index().file().channel().force(false);
  }

  /** Only one who holds a reference may take another. */
  LogFile retain() {
    references.incrementAndGet();
    return this;
  }

  void release() throws IOException {
    if (references.decrementAndGet() == 0) {
      try (var _ = log) {
        extent.index().file().close();
      }
    }
  }

  static LogFile open(LogPart part) throws IOException {
    Path path = part.files().log();
    if (!Files.exists(path)) {
      throw new HistoryLogException(path, "has been taken away. Put it back, or restart.");
    }
    LogFile file = open(part.files());
    if (!file.range().equals(part.range())) {
      file.release();
      throw new HistoryLogException(
          path, "holds " + file.range() + ", against its name. Restore it from a copy.");
    }
    return file;
  }
}
