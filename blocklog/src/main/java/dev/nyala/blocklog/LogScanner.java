package dev.nyala.blocklog;

import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ValueStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads a block log from front to back, with no index, and changes nothing. */
public final class LogScanner implements Closeable {
  private final Path file;
  private final LogHeader header;
  private final FileChannel channel;
  private final ValueStream entries;
  private final long size;
  private long nextBlock;

  LogScanner(Path file, LogHeader header, long position, long nextBlock) throws IOException {
    this.file = file;
    this.header = header;
    this.nextBlock = nextBlock;
    channel = FileChannel.open(file).position(position);
    size = channel.size();
    entries = new ValueStream(Channels.newInputStream(channel), position);
  }

  /** Starts at the first block that the file still holds. */
  public static LogScanner open(Path file) throws IOException {
    LogHeader header = LogHeader.of(file);
    if (!header.pruned()) {
      return new LogScanner(file, header, header.packedSize(), header.firstBlock());
    }
    try (var log = PositionalFile.openReadOnly(file)) {
      LogEntry first = new EntryFinder(log, header).firstOfPruned();
      return first == null
          ? new LogScanner(file, header, header.packedSize(), header.firstBlock())
          : new LogScanner(file, header, first.position(), first.blockNum());
    }
  }

  /** Starts at this block if the index leads to it, and otherwise earlier. */
  public static LogScanner open(FilePair files, long blockNum) throws IOException {
    LogHeader header = LogHeader.of(files.log());
    if (!header.pruned() && blockNum > header.firstBlock() && Files.exists(files.index())) {
      try (var log = PositionalFile.openReadOnly(files.log());
          var index = PositionalFile.openReadOnly(files.index())) {
        LogEntry entry = new EntryFinder(log, header).listedIn(index, blockNum);
        if (entry != null) {
          return new LogScanner(files.log(), header, entry.position(), blockNum);
        }
      }
    }
    return open(files.log());
  }

  /** The file's last entry; null if it has none, or its end is torn. */
  public @Nullable LogEntry last() throws IOException {
    try (var log = PositionalFile.openReadOnly(file)) {
      return new EntryFinder(log, header).endingAt(size - header.trailerSize());
    }
  }

  public LogHeader header() {
    return header;
  }

  public long position() {
    return entries.position();
  }

  public long size() {
    return size;
  }

  /** The number of the block that is expected next. */
  public long nextBlockNum() {
    return nextBlock;
  }

  /**
   * The next entry, or null at the end of the file.
   *
   * @throws StorageException if the file is cut or damaged there
   */
  public @Nullable LogEntry next() {
    long position = position();
    if (size - position == header.trailerSize()) {
      return null;
    }
    try {
      return read(position);
    } catch (ChainException error) {
      String fault = error.isKindOf(ErrorCode.OUT_OF_RANGE) ? "ends inside" : "is damaged in";
      throw new StorageException(
          file,
          fault
              + " block "
              + nextBlock
              + ", at offset "
              + position
              + " ("
              + error.detail()
              + "). Restore it from a copy, or keep the blocks before it with"
              + " --hard-replay-blockchain.");
    } catch (IOException cause) {
      throw new StorageException(file, cause);
    }
  }

  /** The next entry, or null where the sound ones end. */
  public @Nullable LogEntry nextIfSound() throws IOException {
    try {
      return read(position());
    } catch (ChainException _) {
      return null;
    }
  }

  private LogEntry read(long position) throws IOException {
    LogEntry entry =
        entries.read(
            in -> {
              LogEntry found = header.framing().read(in, position);
              if (found.blockNum() != nextBlock) {
                throw ErrorCode.BLOCK_LOG.because(
                    "block " + found.blockNum() + " stands in its place");
              }
              return found;
            });
    nextBlock++;
    return entry;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
