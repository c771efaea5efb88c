package dev.nyala.blocklog;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.BlockHeader;

/** A packed block, and the bytes of the log that its entry takes. */
public record LogEntry(BlockHeader header, Bytes block, long position, long end) {
  public long blockNum() {
    return header.blockNum();
  }
}
