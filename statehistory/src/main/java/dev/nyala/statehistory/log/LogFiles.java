package dev.nyala.statehistory.log;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.blocklog.layout.LogPart;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The files of one log: finished parts, then the head file. Its lock guards only which files there
 * are; reading and writing entries happens outside it.
 */
final class LogFiles implements Closeable {
  /** Parts kept open between reads. Each reader also keeps the one it is in. */
  static final int MAX_OPEN_PARTS = 16;

  private final FilePair headFiles;
  private final NavigableMap<Long, LogPart> parts = new TreeMap<>();
  private final LinkedHashMap<LogPart, LogFile> openParts = new LinkedHashMap<>(32, 0.75f, true);
  private LogFile head;
  private boolean closed;

  private LogFiles(FilePair headFiles, List<LogPart> found, LogFile head) {
    this.headFiles = headFiles;
    this.head = head;
    found.forEach(part -> parts.put(part.range().begin(), part));
  }

  static LogFiles open(FilePair headFiles, LogLayout layout) throws IOException {
    Files.createDirectories(headFiles.folder());
    List<LogPart> found = LogPart.find(headFiles.folder(), headFiles.stem(), layout);
    BlockRange previous = BlockRange.EMPTY;
    for (LogPart part : found) {
      requireAdjacent(previous, part.range(), part.files());
      if (!Files.exists(part.files().index())) {
        LogFile.open(part).release(); // Rebuilds the index now, rather than under the lock.
      }
      previous = part.range();
    }
    LogFile head = LogFile.open(headFiles);
    try {
      requireAdjacent(previous, head.range(), headFiles);
      headFiles.syncFolder();
    } catch (IOException e) {
      head.release();
      throw e;
    }
    return new LogFiles(headFiles, found, head);
  }

  static void requireAdjacent(BlockRange previous, BlockRange next, FilePair files)
      throws HistoryLogException {
    if (!previous.isEmpty() && !next.isEmpty() && previous.end() != next.begin()) {
      throw new HistoryLogException(
          files.log(),
          "holds %s, but the file before it holds %s. Restore what is missing, or move the older files away."
              .formatted(next, previous));
    }
  }

  synchronized BlockRange range() {
    BlockRange newest = head.range();
    if (parts.isEmpty()) {
      return newest;
    }
    long end = newest.isEmpty() ? parts.lastEntry().getValue().range().end() : newest.end();
    return new BlockRange(parts.firstKey(), end);
  }

  /** The only file that can hold the block, with a reference for the caller to release. */
  synchronized LogFile retain(long blockNum) throws IOException {
    if (closed) {
      throw new ClosedChannelException();
    }
    LogPart part = partWith(blockNum);
    if (part == null) {
      return head.retain();
    }
    LogFile file = openParts.get(part);
    if (file == null) {
      file = LogFile.open(part);
      openParts.put(part, file);
      if (openParts.size() > MAX_OPEN_PARTS) {
        openParts.pollFirstEntry().getValue().release();
      }
    }
    return file.retain();
  }

  /** Gives the file that can hold the block a further name, unless {@code known} is one already. */
  synchronized boolean linkUnless(long blockNum, Path known, Path link) throws IOException {
    LogPart part = partWith(blockNum);
    Path file = (part == null ? headFiles : part.files()).log();
    if (Files.exists(known) && Files.isSameFile(known, file)) {
      return false;
    }
    Files.createLink(link, file);
    return true;
  }

  private @Nullable LogPart partWith(long blockNum) {
    Map.Entry<Long, LogPart> floor = parts.floorEntry(blockNum);
    return floor != null && floor.getValue().range().contains(blockNum) ? floor.getValue() : null;
  }

  /** The head file, made the one that this block belongs in: a fork may reach into a part. */
  synchronized LogFile headFor(long blockNum) throws IOException {
    while (!parts.isEmpty() && blockNum < parts.lastEntry().getValue().range().end()) {
      LogPart newest = forget(parts.lastEntry().getValue());
      headFiles.delete();
      newest.files().moveTo(headFiles);
      reopenHead();
    }
    return head;
  }

  /** Turns the head file, which is synced, into a part in {@code folder}. */
  synchronized void finishHead(Path folder) throws IOException {
    LogPart part = LogPart.of(folder, headFiles.stem(), head.range());
    headFiles.moveTo(part.files());
    parts.put(part.range().begin(), part);
    reopenHead();
  }

  /** Stops serving the oldest part if it is due, and hands it over; else returns null. */
  synchronized @Nullable LogPart takeOldest(long partsToKeep, long firstBlockToKeep)
      throws IOException {
    if (parts.isEmpty()) {
      return null;
    }
    LogPart oldest = parts.firstEntry().getValue();
    boolean due = parts.size() > partsToKeep || oldest.range().end() <= firstBlockToKeep;
    return due ? forget(oldest) : null;
  }

  /** Deletes everything, oldest first, so that a crash leaves no hole. */
  synchronized void clear() throws IOException {
    while (!parts.isEmpty()) {
      forget(parts.firstEntry().getValue()).files().delete();
    }
    headFiles.delete();
    reopenHead();
  }

  private LogPart forget(LogPart part) throws IOException {
    parts.remove(part.range().begin());
    LogFile file = openParts.remove(part);
    if (file != null) {
      file.release();
    }
    return part;
  }

  private void reopenHead() throws IOException {
    LogFile old = head;
    head = LogFile.open(headFiles);
    old.release();
    headFiles.syncFolder();
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      while (!openParts.isEmpty()) {
        openParts.pollFirstEntry().getValue().release();
      }
      head.release();
    }
  }
}
