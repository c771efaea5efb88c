package dev.nyala.statehistory.trace;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.format.TraceWriter;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/**
 * What is stored of a block: a format version, its header, and its traces as state history packs
 * them.
 */
record BlockTrace(Digest id, BlockHeader header, List<RecordedTransaction> transactions) {
  static final int VERSION = 1;

  static void write(AppliedBlock block, OutputStream out) throws IOException {
    out.write(new ByteWriter().writeVarUint32(VERSION).write(block.block().header()).toArray());
    new TraceWriter(false).write(block.traces().stream().filter(BlockTrace::isShown).toList(), out);
  }

  static boolean isShown(TransactionTrace trace) {
    return RecordedTransaction.tookEffect(trace.receipt().orElseThrow().status());
  }

  static BlockTrace read(LogEntry entry) throws IOException {
    var in = new ByteReader(entry.readAll());
    long version = in.readVarUint32();
    if (version != VERSION) {
      throw new IOException(
          "the traces of block %d have format %d, which needs a newer Nyala"
              .formatted(entry.blockId().blockNum(), version));
    }
    return new BlockTrace(
        entry.blockId(), BlockHeader.read(in), in.readList(RecordedTransaction::read));
  }
}
