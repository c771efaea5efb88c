package dev.nyala.statehistory.log;

import dev.nyala.platform.files.PositionalFile;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * An index file: the position of each block's entry, eight bytes each.
 *
 * @param firstBlock the block of the log's first header, even if nodeos has pruned it since
 */
record LogIndex(PositionalFile file, long firstBlock) {
  /** One past the last block in the index. */
  long end() throws IOException {
    return firstBlock + file.size() / Long.BYTES;
  }

  long position(long blockNum) throws IOException {
    return file.readPosition(offsetOf(blockNum));
  }

  /** The whole entry that the index gives for a block, or null if it points to anything else. */
  @Nullable EntryHeader wholeEntry(PositionalFile log, long blockNum) throws IOException {
    EntryHeader header = EntryHeader.readWhole(log, position(blockNum));
    return header != null && header.blockNum() == blockNum ? header : null;
  }

  void put(EntryHeader header) throws IOException {
    file.writePosition(offsetOf(header.blockNum()), header.position());
  }

  void truncate(long endBlock) throws IOException {
    file.channel().truncate(offsetOf(endBlock));
  }

  private long offsetOf(long blockNum) {
    return (blockNum - firstBlock) * Long.BYTES;
  }
}
