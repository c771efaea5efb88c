package dev.nyala.blocklog;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.Holes;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.ValueStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One block log file with its index. One thread writes, while any number read. */
public final class LogFile implements Closeable {
  /** Space is given back in steps, since each costs the file system a transaction. */
  private static final long PUNCH_STEP_BYTES = 4 << 20;

  private final FilePair files;
  private final PositionalFile log;
  private final PositionalFile index;
  private LogHeader header;
  private volatile LogExtent extent;
  private long punchedThrough;
  private int unsyncedPositions;

  private LogFile(
      FilePair files,
      LogHeader header,
      PositionalFile log,
      PositionalFile index,
      LogExtent extent) {
    this.files = files;
    this.header = header;
    this.log = log;
    this.index = index;
    this.extent = extent;
    punchedThrough = header.packedSize();
  }

  /** Makes an empty log in place of any other of that name. */
  public static LogFile create(FilePair files, LogHeader header) throws IOException {

    // Made first, so that its name is as durable as the log's.

    DurableFiles.replace(files.index(), new byte[0]);
    DurableFiles.replace(files.log(), header.pack());
    return open(files);
  }

  /** Opens a log, repairing a torn tail and a missing or stale index. */
  public static LogFile open(FilePair files) throws IOException {
    LogHeader header = LogHeader.of(files.log());
    boolean hadIndex = Files.exists(files.index());
    PositionalFile log = openAsAllowed(files.log());
    PositionalFile index = openAsAllowed(files.index());
    try {
      var file =
          new LogFile(
              files, header, log, index, new LogRecovery(log, index, header, hadIndex).run());
      if (header.pruned() && log.size() == file.extent.end()) {
        file.writeCount();
      }
      return file;
    } catch (IOException | RuntimeException failure) {
      log.close();
      index.close();
      throw failure;
    }
  }

  /** Finished parts are often kept on read-only storage. */
  private static PositionalFile openAsAllowed(Path file) throws IOException {
    return Files.exists(file) && !Files.isWritable(file)
        ? PositionalFile.openReadOnly(file)
        : PositionalFile.open(file);
  }

  public FilePair files() {
    return files;
  }

  public LogHeader header() {
    return header;
  }

  public BlockRange range() {
    return extent.range();
  }

  /** The packed block, by one look-up and one read; null if the file does not hold it. */
  public @Nullable Bytes read(long blockNum) throws IOException {
    LogExtent held = extent;
    if (!held.range().contains(blockNum)) {
      return null;
    }
    boolean isLast = blockNum == held.range().last();
    ByteBuffer positions =
        index.read(header.indexOffsetOf(blockNum), isLast ? Long.BYTES : 2 * Long.BYTES);
    if (positions != null) {
      long start = positions.getLong() + header.framing().prefixSize();
      long size = (isLast ? held.end() : positions.getLong()) - Long.BYTES - start;
      if (size > BlockHeader.PREVIOUS_OFFSET + Integer.BYTES
          && size < ValueStream.MAX_VALUE_BYTES) {
        byte[] block = new byte[(int) size];
        ByteBuffer buffer = ByteBuffer.wrap(block);
        if (log.fill(start, buffer)
            && buffer.getInt(BlockHeader.PREVIOUS_OFFSET) == (int) (blockNum - 1)) {
          return Bytes.wrap(block);
        }
      }
    }
    if (!range().contains(blockNum)) {
      return null; // It was pruned while being read.
    }
    throw new StorageException(
        files.log(),
        "does not hold block "
            + blockNum
            + " where its index says. Stop the node and delete "
            + files.index()
            + ", which is then rebuilt.");
  }

  /** Adds the packed blocks that follow the last. They are durable after {@link #sync}. */
  public void append(List<Bytes> blocks) throws IOException {
    write(blocks, false);
  }

  /**
   * Adds the packed blocks that follow the last, in a way that {@link LogRecovery} can mend after a
   * power cut at any moment.
   */
  void appendDurably(List<Bytes> blocks) throws IOException {
    for (int from = 0, to = 0; from < blocks.size(); from = to) {
      long bytes = blocks.get(to++).size();
      while (to < blocks.size()
          && to - from < LogRecovery.MAX_UNSYNCED_POSITIONS
          && (bytes += blocks.get(to).size()) < TornAppend.MAX_BYTES / 2) {
        to++;
      }
      write(blocks.subList(from, to), true);
      unsyncedPositions += to - from;
      if (unsyncedPositions >= LogRecovery.MAX_UNSYNCED_POSITIONS) {
        unsyncedPositions = 0;
        syncIndex();
      }
    }
  }

  private void write(List<Bytes> blocks, boolean durably) throws IOException {
    LogExtent before = extent;
    var entries = new ByteWriter(blocks.stream().mapToInt(block -> block.size() + 16).sum());
    ByteBuffer positions = PositionalFile.buffer(blocks.size() * Long.BYTES);
    for (Bytes block : blocks) {
      long position = before.end() + entries.size();
      positions.putLong(position);
      header.framing().write(entries, block, position);
    }
    log.write(before.end(), ByteBuffer.wrap(entries.unsafeArray(), 0, entries.size()));
    if (durably) {
      // LogRecovery trusts a block that the index lists.
      sync();
    }
    index.write(header.indexOffsetOf(before.range().end()), positions.flip());
    extent =
        new LogExtent(
            new BlockRange(before.range().begin(), before.range().end() + blocks.size()),
            before.end() + entries.size());
    if (header.pruned()) {
      writeCount();
    }
  }

  /** The index is left out: it is rebuilt from wherever it was last sound. */
  public void sync() throws IOException {
    log.channel().force(false);
  }

  public void syncIndex() throws IOException {
    index.channel().force(false);
  }

  /**
   * Forgets all but the newest blocks, and marks the file as pruned.
   *
   * @return false if the file system cannot take their space back
   */
  boolean keepNewest(long count) throws IOException {
    if (!header.pruned()) {
      // The count first: without the flag it is a torn tail, which is harmless.
      writeCount();
      sync();
      header = header.asPruned();
      log.write(0, ByteBuffer.wrap(header.pack()));
    }
    LogExtent held = extent;
    long first = held.range().end() - count;
    if (first <= held.range().begin()) {
      return true;
    }
    extent = new LogExtent(new BlockRange(first, held.range().end()), held.end());
    writeCount();
    long position = index.readPosition(header.indexOffsetOf(first));
    if (position - punchedThrough < PUNCH_STEP_BYTES) {
      return true;
    }
    sync();
    syncIndex();
    long from = punchedThrough;
    punchedThrough = position;
    return Holes.punch(files.log(), from, position);
  }

  private void writeCount() throws IOException {
    LogExtent held = extent;
    log.write(
        held.end(),
        PositionalFile.buffer(Integer.BYTES)
            .putInt(0, (int) (held.range().end() - held.range().begin())));
  }

  @Override
  public void close() throws IOException {
    try (log;
        index) {
      extent = new LogExtent(BlockRange.EMPTY, 0);
    }
  }
}
