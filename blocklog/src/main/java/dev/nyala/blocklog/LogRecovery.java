package dev.nyala.blocklog;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a log file and its index into agreement after a crash. The work is that of the blocks
 * which the index lacks. Only bytes that are part of no sound block, or of an append that was never
 * synced, are cut.
 *
 * @param hadIndex a log that came without its index has not just crashed, so its damage is no tear
 */
record LogRecovery(PositionalFile log, PositionalFile index, LogHeader header, boolean hadIndex) {
  /** The index is synced at least this often, so only its end can have gaps. */
  static final int MAX_UNSYNCED_POSITIONS = 4_096;

  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final int INDEX_BUFFER_BYTES = 1 << 16;

  /** How far back the index may be wrong before it is thought to belong to another file. */
  private static final int MAX_STALE_POSITIONS = 10_000;

  LogExtent run() throws IOException {
    var entries = new EntryFinder(log, header);

    LogExtent known = trustedPart(entries);
    if (log.size() > known.end() + header.trailerSize()) {
      // A killed process may have left these blocks unsynced, and from now on they count as final.
      log.channel().force(false);
    }
    LogExtent sound = indexOnwards(known, entries.endingAt(known.end()));
    boolean endsInCount = header.pruned() && log.size() == sound.end() + Integer.BYTES;
    if (sound.range().end() > known.range().end()) {
      LOG.info(
          "Indexed {} of {}", new BlockRange(known.range().end(), sound.range().end()), log.path());
    }
    if (!endsInCount && log.size() > sound.end()) {
      cutTail(entries, sound);
    }
    if (index.size() > header.indexOffsetOf(sound.range().end())) {
      index.channel().truncate(header.indexOffsetOf(sound.range().end()));
    }
    if (!sound.equals(known)) {
      index.channel().force(false);
    }
    if (!header.pruned()) {
      return sound;
    }
    // The next append begins on top of the count, so a torn one may have blanked or spoiled it.
    long count = endsInCount ? entries.prunedCount() : 0;
    long first =
        Math.max(
            count > 0 ? sound.range().end() - count : 0, firstUnpruned(entries, sound.range()));
    return new LogExtent(new BlockRange(first, sound.range().end()), sound.end());
  }

  private LogExtent trustedPart(EntryFinder entries) throws IOException {
    long last = header.firstBlock() + positionsBeforeAGap() - 1;
    for (int tried = 0;
        last >= header.firstBlock() && tried < MAX_STALE_POSITIONS;
        last--, tried++) {
      LogEntry entry = entries.listedIn(index, last);
      if (entry != null) {
        return new LogExtent(new BlockRange(header.firstBlock(), last + 1), entry.end());
      }
    }
    LogEntry first = header.pruned() ? firstOfPruned(entries) : null;
    return first == null
        ? new LogExtent(
            new BlockRange(header.firstBlock(), header.firstBlock()), header.packedSize())
        : new LogExtent(new BlockRange(first.blockNum(), first.blockNum()), first.position());
  }

  /** Null if nothing has been pruned yet. The file's end is then not needed, and may be torn. */
  private @Nullable LogEntry firstOfPruned(EntryFinder entries) throws IOException {
    long start = header.packedSize();
    if (entries.startingAt(start) != null) {
      return null;
    }
    boolean mayBeTorn =
        hadIndex && (tornAppend().mayBeginAt(start) || entries.anyAfter(start) == null);
    return mayBeTorn ? entries.findFirstOfPruned() : entries.firstOfPruned();
  }

  /** Positions ascend, and those that a power cut lost read as zeros. */
  private long positionsBeforeAGap() throws IOException {
    long count = index.size() / Long.BYTES;
    long next = Math.max(0, count - 2 * MAX_UNSYNCED_POSITIONS);
    ByteBuffer positions =
        requireNonNull(index.read(next * Long.BYTES, (int) (count - next) * Long.BYTES));
    for (long previous = 0; positions.hasRemaining(); next++) {
      long position = positions.getLong();
      if (position <= previous) {
        break;
      }
      previous = position;
    }
    return next;
  }

  private TornAppend tornAppend() {
    return new TornAppend(log, header);
  }

  private LogExtent indexOnwards(LogExtent known, @Nullable LogEntry lastKnown) throws IOException {
    LogEntry last = lastKnown;
    ByteBuffer positions = PositionalFile.buffer(INDEX_BUFFER_BYTES);
    long offset = header.indexOffsetOf(known.range().end());
    try (var scanner = new LogScanner(log.path(), header, known.end(), known.range().end())) {
      for (LogEntry entry;
          (entry = scanner.nextIfSound()) != null
              && !(hadIndex && tornAppend().hasSpoiled(entry, last)); ) {
        last = entry;
        if (!positions.putLong(entry.position()).hasRemaining()) {
          index.write(offset, positions.flip());
          offset += INDEX_BUFFER_BYTES;
          positions.clear();
        }
      }
      index.write(offset, positions.flip());
      return last == null
          ? known
          : new LogExtent(new BlockRange(known.range().begin(), last.blockNum() + 1), last.end());
    }
  }

  private void cutTail(EntryFinder entries, LogExtent sound) throws IOException {
    LogEntry later = entries.anyAfter(sound.end());
    if (later != null && !(hadIndex && tornAppend().mayBeginAt(sound.end()))) {
      throw new StorageException(
          log.path(),
          "is damaged in block "
              + sound.range().end()
              + ", at offset "
              + sound.end()
              + ", and sound again by block "
              + later.blockNum()
              + ". Nothing was cut. Restore it from a copy, or keep the blocks before the damage"
              + " with --hard-replay-blockchain.");
    }
    LOG.warn(
        "Cut {} bytes of an unfinished write from the end of {}, which holds {}",
        log.size() - sound.end(),
        log.path(),
        sound.range());
    log.channel().truncate(sound.end());
    log.channel().force(false);
  }

  /** Pruned blocks read as zeros, and all lie before the others. */
  private long firstUnpruned(EntryFinder entries, BlockRange range) throws IOException {
    long low = range.begin();
    long high = range.end();
    while (low < high) {
      long middle = (low + high) / 2;
      if (entries.listedIn(index, middle) == null) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
