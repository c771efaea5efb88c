package dev.nyala.blocklog;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Recognises what a power cut leaves of an append that was not synced. A disk writes sectors in any
 * order, so one that never arrived reads as zeros, and may lie before others that did, or inside a
 * block that still decodes.
 */
record TornAppend(PositionalFile log, LogHeader header) {
  /**
   * An append of several blocks is synced in steps of this size, which bounds where a tear can be.
   */
  static final int MAX_BYTES = 8 << 20;

  private static final int SECTOR = 512;

  /** Whether everything from this position on can be one append that lost a sector. */
  boolean mayBeginAt(long position) throws IOException {
    return log.size() - position <= 2L * MAX_BYTES && hasBlankSector(position, log.size());
  }

  /**
   * Whether an entry that decodes has lost a sector all the same. Blocks may hold zeros of their
   * own, so only those that also contradict themselves or their parent count.
   *
   * @param parent null for the first entry of a file
   */
  boolean hasSpoiled(LogEntry entry, @Nullable LogEntry parent) throws IOException {
    return log.size() - entry.end() <= MAX_BYTES
        && hasBlankSector(entry.position(), entry.end())
        && !(follows(entry.header(), parent) && matchesItsRoot(entry));
  }

  private static boolean follows(BlockHeader block, @Nullable LogEntry parent) {
    return parent == null
        || (block.previous().equals(parent.header().id())
            && block.timestamp().isAfter(parent.header().timestamp()));
  }

  private static boolean matchesItsRoot(LogEntry entry) {
    try {
      return SignedBlock.unpack(entry.block())
          .transactionRoot()
          .equals(entry.header().transactionMroot());
    } catch (ChainException _) {
      return false;
    }
  }

  /**
   * The first sector is shared with older bytes, and in a pruned file the append began on top of
   * the count.
   */
  private boolean hasBlankSector(long from, long to) throws IOException {
    long sectorEnd = from + SECTOR - from % SECTOR;
    long start = Math.min(sectorEnd, from + header.trailerSize());
    for (; sectorEnd <= to; start = sectorEnd, sectorEnd += SECTOR) {
      int size = (int) (sectorEnd - start);
      if (ByteBuffer.allocate(size).equals(log.read(start, size))) {
        return true;
      }
    }
    return false;
  }
}
