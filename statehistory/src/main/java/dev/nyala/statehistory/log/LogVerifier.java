package dev.nyala.statehistory.log;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.blocklog.layout.LogPart;
import dev.nyala.platform.files.PositionalFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Checks a log's files without changing them, and rebuilds their indices on request. */
public final class LogVerifier {
  private final Path folder;
  private final String name;
  private final LogLayout layout;

  /**
   * What a check found.
   *
   * @param checked the blocks that were both asked for and there
   * @param problems how many were reported
   */
  public record Report(BlockRange checked, long problems) {}

  /** Hears a check as it goes. */
  public interface Observer {
    void onProblem(String description);

    default void onBlock(long blockNum) {}
  }

  public LogVerifier(Path folder, String name, LogLayout layout) {
    this.folder = folder;
    this.name = name;
    this.layout = layout;
  }

  public boolean exists() throws IOException {
    return !files().isEmpty();
  }

  /** About how many blocks the log holds, by the size of its indices. */
  public long indexedBlocks() throws IOException {
    return files().stream().mapToLong(files -> files.index().toFile().length()).sum() / Long.BYTES;
  }

  /** The log's files, oldest first; none if there is no such log. */
  private List<FilePair> files() throws IOException {
    var files = new ArrayList<FilePair>();
    LogPart.find(folder, name, layout).forEach(part -> files.add(part.files()));
    var head = new FilePair(folder, name);
    if (Files.exists(head.log())) {
      files.add(head);
    }
    return files;
  }

  /** Makes every index anew from its log, and repairs tails. No node may be using the log. */
  public void rebuildIndices() throws IOException {
    for (FilePair files : files()) {
      Files.deleteIfExists(files.index());
      LogFile file = LogFile.open(files);
      try {
        file.sync();
      } finally {
        file.release();
      }
    }
  }

  /** Reads every entry in {@code wanted} through its index, and checks its frame and checksum. */
  public Report verify(BlockRange wanted, Observer observer) throws IOException {
    var pass = new Pass(wanted, observer);
    for (FilePair files : files()) {
      pass.check(files);
    }
    return new Report(pass.checked, pass.problems);
  }

  private static final class Pass {
    private final BlockRange wanted;
    private final Observer observer;
    private BlockRange previous = BlockRange.EMPTY;
    private BlockRange checked = BlockRange.EMPTY;
    private long problems;

    Pass(BlockRange wanted, Observer observer) {
      this.wanted = wanted;
      this.observer = observer;
    }

    void check(FilePair files) throws IOException {
      if (!Files.exists(files.index())) {
        report(files.index() + " is missing");
        previous = BlockRange.EMPTY;
        return;
      }
      try (var log = PositionalFile.openReadOnly(files.log());
          var indexFile = PositionalFile.openReadOnly(files.index())) {
        EntryHeader first = EntryHeader.read(log, 0);
        if (first != null && first.isSupported()) {
          var index = new LogIndex(indexFile, first.blockNum());
          checkEntries(files, log, index, rangeOf(log, index, first.marksPrunedFile()));
        } else if (log.size() > 0) {
          report(files.log() + " does not begin as a state-history log of version 0 does");
        }
      }
    }

    private BlockRange rangeOf(PositionalFile log, LogIndex index, boolean pruned)
        throws IOException {
      long end = log.size() - (pruned ? Integer.BYTES : 0);
      EntryHeader last = EntryHeader.readEndingAt(log, end);
      if (last == null) {
        report(log.path() + " does not end with a whole entry");
      } else if (last.blockNum() + 1 != index.end()) {
        report(
            index.file().path()
                + " does not end at block "
                + last.blockNum()
                + ", as its log does");
      }
      ByteBuffer count = pruned && last != null ? log.read(end, Integer.BYTES) : null;
      long begin = count == null ? 0 : index.end() - Integer.toUnsignedLong(count.getInt());
      return new BlockRange(Math.max(begin, index.firstBlock()), index.end());
    }

    private void checkEntries(FilePair files, PositionalFile log, LogIndex index, BlockRange range)
        throws IOException {
      try {
        LogFiles.requireAdjacent(previous, range, files);
      } catch (HistoryLogException e) {
        report(String.valueOf(e.getMessage()));
      }
      previous = range;
      long end = Math.min(range.end(), wanted.end());
      for (long blockNum = Math.max(range.begin(), wanted.begin()); blockNum < end; blockNum++) {
        checkEntry(log, index, blockNum);
        checked = new BlockRange(checked.isEmpty() ? blockNum : checked.begin(), blockNum + 1);
        observer.onBlock(blockNum);
      }
    }

    private void checkEntry(PositionalFile log, LogIndex index, long blockNum) throws IOException {
      EntryHeader header = index.wholeEntry(log, blockNum);
      if (header == null) {
        report(
            "%s has no whole entry of block %d at offset %d, where its index points"
                .formatted(log.path(), blockNum, index.position(blockNum)));
        return;
      }
      try (var entry = new LogEntry(log, header, () -> {})) {
        entry.verify();
      } catch (HistoryLogException e) {
        report(String.valueOf(e.getMessage()));
      }
    }

    private void report(String problem) {
      problems++;
      observer.onProblem(problem);
    }
  }
}
