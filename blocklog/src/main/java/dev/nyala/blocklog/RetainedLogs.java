package dev.nyala.blocklog;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.LogPart;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The finished parts of a split log. Its owner locks it against changes while it is read. */
final class RetainedLogs implements Closeable {
  /** Parts kept open between reads; two file handles each. */
  private static final int MAX_OPEN_PARTS = 32;

  private final NavigableMap<Long, LogPart> parts = new TreeMap<>();
  private final Map<LogPart, LogFile> open = new HashMap<>();

  RetainedLogs(List<LogPart> found) {
    for (LogPart part : found) {
      requireNext(part.range().begin(), part.files().log());
      add(part);
    }
  }

  boolean isEmpty() {
    return parts.isEmpty();
  }

  int size() {
    return parts.size();
  }

  LogPart oldest() {
    return parts.firstEntry().getValue();
  }

  LogPart newest() {
    return parts.lastEntry().getValue();
  }

  void add(LogPart part) {
    parts.put(part.range().begin(), part);
  }

  void requireNext(long blockNum, Path file) {
    if (!isEmpty() && newest().range().end() != blockNum) {
      throw new StorageException(
          file,
          "begins with block "
              + blockNum
              + ", but "
              + newest().files().log()
              + " ends with block "
              + newest().range().last()
              + ". Put the missing part back, or move the older parts away.");
    }
  }

  LogPart takeOldest() throws IOException {
    close();
    return parts.pollFirstEntry().getValue();
  }

  @Nullable Bytes read(long blockNum) throws IOException {
    Map.Entry<Long, LogPart> entry = parts.floorEntry(blockNum);
    return entry == null || !entry.getValue().range().contains(blockNum)
        ? null
        : opened(entry.getValue()).read(blockNum);
  }

  synchronized boolean hasTooManyOpen() {
    return open.size() > MAX_OPEN_PARTS;
  }

  private synchronized LogFile opened(LogPart part) throws IOException {
    LogFile file = open.get(part);
    if (file == null) {
      file = LogFile.open(part.files());
      BlockRange held = file.range();
      if (!held.equals(part.range())) {
        file.close();
        throw new StorageException(
            part.files().log(), "holds " + held + ", against its name. Restore it from a copy.");
      }
      open.put(part, file);
    }
    return file;
  }

  /** Closes the files; a later read opens them again. */
  @Override
  public synchronized void close() throws IOException {
    for (LogFile file : open.values()) {
      file.close();
    }
    open.clear();
  }
}
