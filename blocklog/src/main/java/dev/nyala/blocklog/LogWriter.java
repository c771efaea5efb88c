package dev.nyala.blocklog;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds a whole log file under another name, so that an interruption leaves the old one as it was.
 */
public final class LogWriter implements Closeable {
  private static final int BATCH_BYTES = 4 << 20;

  private final FilePair target;
  private final FilePair partial;
  private final LogFile file;
  private final List<Bytes> batch = new ArrayList<>();
  private long batchBytes;

  public LogWriter(FilePair target, LogHeader header) throws IOException {
    this.target = target;
    partial = new FilePair(target.folder(), target.stem() + ".partial");
    file = LogFile.create(partial, header);
  }

  /** Writes the blocks of a file that lie in a range to another file, which may be the same. */
  public static void copy(FilePair source, BlockRange wanted, FilePair target, EntryFraming framing)
      throws IOException {
    try (var scanner = LogScanner.open(source, wanted.begin());
        var writer =
            new LogWriter(
                target,
                scanner
                    .header()
                    .forFileFrom(Math.max(wanted.begin(), scanner.nextBlockNum()), framing))) {
      writer.addFrom(scanner, wanted.end());
      writer.finish();
    }
  }

  /** Gives a log that lacks the first block to a chain that has changed its id. */
  public static void reassign(FilePair files, Digest chainId) throws IOException {
    LogHeader old = LogHeader.of(files.log());
    DurableFiles.overwriteStart(
        files.log(), LogHeader.from(old.firstBlock(), chainId, old.framing()).pack());
  }

  public long nextBlockNum() {
    return file.range().end() + batch.size();
  }

  /** Adds those of the scanner's blocks that continue this log and lie before {@code end}. */
  public void addFrom(LogScanner scanner, long end) throws IOException {
    for (LogEntry entry; scanner.nextBlockNum() < end && (entry = scanner.next()) != null; ) {
      if (entry.blockNum() == nextBlockNum()) {
        add(entry.block());
      }
    }
  }

  public void add(Bytes block) throws IOException {
    batch.add(block);
    batchBytes += block.size();
    if (batchBytes >= BATCH_BYTES) {
      flush();
    }
  }

  /** Gives the log its name. */
  public void finish() throws IOException {
    flush();
    file.close();
    // A log with no index is sound; one with the other log's index is not.
    Files.deleteIfExists(target.index());
    DurableFiles.publish(partial.log(), target.log());
    DurableFiles.publish(partial.index(), target.index());
  }

  private void flush() throws IOException {
    file.append(batch);
    batch.clear();
    batchBytes = 0;
  }

  /** Discards the log, unless it was finished. */
  @Override
  public void close() throws IOException {
    file.close();
    partial.delete();
  }
}
