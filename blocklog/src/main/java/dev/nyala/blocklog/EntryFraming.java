package dev.nyala.blocklog;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** How a block is set into a log. In both forms the entry ends with its own position. */
public enum EntryFraming {
  /** The bare block, as nodeos writes it. */
  NODEOS(0),
  /** The BLog layout: the block follows its length. */
  BLOG(Integer.BYTES);

  private final int prefixSize;

  EntryFraming(int prefixSize) {
    this.prefixSize = prefixSize;
  }

  int prefixSize() {
    return prefixSize;
  }

  void write(ByteWriter out, Bytes block, long position) {
    if (this == BLOG) {
      out.writeUint32(block.size());
    }
    out.writeRaw(block).writeUint64(position);
  }

  /** Reads the entry that is said to lie at this position. */
  LogEntry read(ByteReader in, long position) {
    long declared = this == BLOG ? in.readUint32() : -1;
    int start = in.position();
    BlockHeader header = SignedBlock.skim(in);
    Bytes block = in.bytesSince(start);
    if (in.readUint64() != position || (this == BLOG && declared != block.size())) {
      throw ErrorCode.BLOCK_LOG.because("the entry does not end where it should");
    }
    return new LogEntry(header, block, position, position + prefixSize + block.size() + Long.BYTES);
  }
}
