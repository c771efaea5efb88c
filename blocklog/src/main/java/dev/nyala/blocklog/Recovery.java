package dev.nyala.blocklog;

import dev.nyala.blocklog.io.BlockRange;
import dev.nyala.blocklog.io.PositionalFile;
import dev.nyala.blocklog.io.StorageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a log file and its index into agreement after a crash. The work is that of the blocks
 * which the index lacks. Only bytes that are part of no sound block are cut.
 */
record Recovery(PositionalFile log, PositionalFile index, LogHeader header) {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final int INDEX_BUFFER_BYTES = 1 << 16;

  /** How far back the index may be wrong before it is thought to belong to another file. */
  private static final int MAX_STALE_POSITIONS = 10_000;

  Extent run() throws IOException {
    var entries = new Entries(log, header);
    long declaredCount = header.pruned() ? entries.prunedCount() : -1;
    Extent known = trustedPart(entries);
    Extent sound = indexOnwards(known);
    if (sound.range().end() > known.range().end()) {
      LOG.info(
          "Indexed {} of {}", new BlockRange(known.range().end(), sound.range().end()), log.path());
    }
    if (declaredCount < 0 && log.size() > sound.end()) {
      cutTail(entries, sound);
    }
    if (index.size() > slotOf(sound.range().end())) {
      index.channel().truncate(slotOf(sound.range().end()));
    }
    if (!header.pruned()) {
      return sound;
    }
    long first =
        declaredCount >= 0
            ? sound.range().end() - declaredCount
            : firstUnpruned(entries, sound.range());
    return new Extent(new BlockRange(first, sound.range().end()), sound.end());
  }

  private Extent trustedPart(Entries entries) throws IOException {
    long last = header.firstBlock() + index.size() / Long.BYTES - 1;
    for (int tried = 0;
        last >= header.firstBlock() && tried < MAX_STALE_POSITIONS;
        last--, tried++) {
      LogEntry entry = indexed(entries, last);
      if (entry != null) {
        return new Extent(new BlockRange(header.firstBlock(), last + 1), entry.end());
      }
    }
    LogEntry first = header.pruned() ? entries.firstOfPruned() : null;
    return first == null
        ? new Extent(new BlockRange(header.firstBlock(), header.firstBlock()), header.packedSize())
        : new Extent(new BlockRange(first.blockNum(), first.blockNum()), first.position());
  }

  private Extent indexOnwards(Extent known) throws IOException {
    ByteBuffer positions = PositionalFile.buffer(INDEX_BUFFER_BYTES);
    long slot = slotOf(known.range().end());
    try (var scanner = new LogScanner(log.path(), header, known.end(), known.range().end())) {
      for (LogEntry entry; (entry = scanner.nextIfSound()) != null; ) {
        if (!positions.putLong(entry.position()).hasRemaining()) {
          index.write(slot, positions.flip());
          slot += INDEX_BUFFER_BYTES;
          positions.clear();
        }
      }
      index.write(slot, positions.flip());
      return new Extent(
          new BlockRange(known.range().begin(), scanner.nextBlockNum()), scanner.position());
    }
  }

  private void cutTail(Entries entries, Extent sound) throws IOException {
    LogEntry later = entries.anyAfter(sound.end());
    if (later != null) {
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
  private long firstUnpruned(Entries entries, BlockRange range) throws IOException {
    long low = range.begin();
    long high = range.end();
    while (low < high) {
      long middle = (low + high) / 2;
      if (indexed(entries, middle) == null) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private @Nullable LogEntry indexed(Entries entries, long blockNum) throws IOException {
    LogEntry entry = entries.startingAt(index.readPosition(slotOf(blockNum)));
    return entry != null && entry.blockNum() == blockNum ? entry : null;
  }

  private long slotOf(long blockNum) {
    return (blockNum - header.firstBlock()) * Long.BYTES;
  }
}
