package dev.nyala.statehistory.trace;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.format.TraceWriter;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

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

  /**
   * Reads the transactions that are wanted.
   *
   * @throws ChainException if they are more than a reply could hold
   */
  static BlockTrace read(LogEntry entry, Predicate<Digest> isWanted) throws IOException {
    try (InputStream source = entry.open()) {
      var in = new ValueStream(source, 0);
      long version = in.read(ByteReader::readVarUint32);
      if (version != VERSION) {
        throw new IOException(
            "the traces of block %d have format %d, which needs a newer Nyala"
                .formatted(entry.blockId().blockNum(), version));
      }
      BlockHeader header = in.read(BlockHeader::read);
      var wanted = new ArrayList<RecordedTransaction>();
      // Whether a transaction is wanted is known only at its end. Hex takes two bytes for one.
      long room = JsonWriter.MAX_BYTES / 2;
      for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
        long limit = in.position() + room;
        var transaction =
            RecordedTransaction.read(in, action -> in.position() <= limit ? action : null);
        if (isWanted.test(transaction.id())) {
          room = limit - in.position();
          wanted.add(transaction);
        }
        if (room < 0) {
          throw ErrorCode.OUT_OF_RANGE.because(
              "these traces are too large for a reply; read them from state history");
        }
      }
      return new BlockTrace(entry.blockId(), header, wanted);
    }
  }
}
