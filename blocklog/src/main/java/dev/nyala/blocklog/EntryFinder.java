package dev.nyala.blocklog;

import static java.util.Objects.requireNonNull;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.codec.ValueStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import org.jspecify.annotations.Nullable;

/** Finds sound entries in a log file that may be damaged, and whose index cannot be trusted. */
record EntryFinder(PositionalFile log, LogHeader header) {
  private static final int SEARCH_STEP = 1 << 20;

  @Nullable LogEntry startingAt(long position) throws IOException {
    if (position < header.packedSize() || position >= log.size()) {
      return null;
    }
    var stream =
        new ValueStream(Channels.newInputStream(log.channel().position(position)), position);
    try {
      return stream.read(in -> header.framing().read(in, position));
    } catch (ChainException _) {
      return null;
    }
  }

  @Nullable LogEntry endingAt(long end) throws IOException {
    LogEntry entry = startingAt(log.readPosition(end - Long.BYTES));
    return entry != null && entry.end() == end ? entry : null;
  }

  /** A block's entry, if the index leads to it. */
  @Nullable LogEntry listedIn(PositionalFile index, long blockNum) throws IOException {
    LogEntry entry = startingAt(index.readPosition(header.indexOffsetOf(blockNum)));
    return entry != null && entry.blockNum() == blockNum ? entry : null;
  }

  /** Any sound entry after this position, found by the position that closes it. */
  @Nullable LogEntry anyAfter(long position) throws IOException {
    for (long from = position; from + Long.BYTES <= log.size(); from += SEARCH_STEP) {
      ByteBuffer bytes =
          requireNonNull(
              log.read(from, (int) Math.min(SEARCH_STEP + Long.BYTES - 1, log.size() - from)));
      for (int at = 0; at + Long.BYTES <= bytes.limit(); at++) {
        long candidate = bytes.getLong(at);
        LogEntry entry =
            candidate > position && candidate < from + at ? endingAt(from + at + Long.BYTES) : null;
        if (entry != null) {
          return entry;
        }
      }
    }
    return null;
  }

  /** How many blocks a pruned file says that it holds; -1 if its end is torn. */
  long prunedCount() throws IOException {
    long end = log.size() - Integer.BYTES;
    boolean isSound = end == header.packedSize() || endingAt(end) != null;
    return isSound
        ? Integer.toUnsignedLong(requireNonNull(log.read(end, Integer.BYTES)).getInt())
        : -1;
  }

  /** The oldest block of a pruned file, found by walking back from its end; null if it has none. */
  @Nullable LogEntry firstOfPruned() throws IOException {
    LogEntry first = findFirstOfPruned();
    if (first == null && prunedCount() != 0) {
      throw new StorageException(
          log.path(),
          "is pruned, and neither its end nor its index leads to its blocks. Start from a snapshot"
              + " with an empty blocks folder.");
    }
    return first;
  }

  /** As {@link #firstOfPruned}, but null too if the walk leads nowhere. */
  @Nullable LogEntry findFirstOfPruned() throws IOException {
    long position = log.size() - Integer.BYTES;
    for (long left = prunedCount(); left > 0 && position > 0; left--) {
      long earlier = log.readPosition(position - Long.BYTES);
      position = earlier < position ? earlier : -1;
    }
    return startingAt(position);
  }
}
