package dev.nyala.statehistory.trace;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.format.TraceWriter;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.trace.TracedBlock.TracedAction;
import dev.nyala.statehistory.trace.TracedBlock.TracedTransaction;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * What is stored of a block: a format version, its header, and its traces as state history packs
 * them.
 */
final class BlockTrace {
  static final int VERSION = 1;

  private BlockTrace() {}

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
  static TracedBlock read(LogEntry entry, Predicate<Digest> isWanted) throws IOException {
    try (InputStream source = entry.open()) {
      var in = new ValueStream(source, 0);
      return read(headerIn(in, entry), in, isWanted);
    }
  }

  /** The same from an entry of the state-history log, which has no header. */
  static TracedBlock readShared(BlockHeader header, LogEntry entry, Predicate<Digest> isWanted)
      throws IOException {
    try (InputStream source = entry.open()) {
      return read(header, new ValueStream(source, 0), isWanted);
    }
  }

  static BlockHeader headerOf(LogEntry entry) throws IOException {
    try (InputStream source = entry.open()) {
      return headerIn(new ValueStream(source, 0), entry);
    }
  }

  private static BlockHeader headerIn(ValueStream in, LogEntry entry) throws IOException {
    long version = in.read(ByteReader::readVarUint32);
    if (version != VERSION) {
      throw new IOException(
          "the traces of block %d have format %d, which needs a newer Nyala"
              .formatted(entry.blockId().blockNum(), version));
    }
    return in.read(BlockHeader::read);
  }

  private static TracedBlock read(BlockHeader header, ValueStream in, Predicate<Digest> isWanted)
      throws IOException {
    var wanted = new ArrayList<TracedTransaction>();
    // Whether a transaction is wanted is known only at its end.
    long room = TracedBlock.MAX_BYTES;
    for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
      long limit = in.position() + room;
      var transaction =
          RecordedTransaction.read(in, (action, _) -> in.position() <= limit ? action : null);
      if (RecordedTransaction.tookEffect(transaction.receipt().status())
          && isWanted.test(transaction.id())) {
        room = limit - in.position();
        wanted.add(shown(transaction));
      }
      if (room < 0) {
        throw TracedBlock.tooLarge();
      }
    }
    var roots =
        new TracedBlock.Roots(
            header.transactionMroot(), header.actionMroot(), header.scheduleVersion());
    return new TracedBlock(
        header.id(),
        header.previous(),
        header.timestamp(),
        header.producer(),
        Optional.of(roots),
        wanted);
  }

  private static TracedTransaction shown(RecordedTransaction transaction) {
    return new TracedTransaction(
        transaction.id(),
        transaction.executedActions().stream()
            .filter(action -> !action.contextFree())
            .map(
                action ->
                    new TracedAction(
                        action.globalSequence(),
                        action.receiver(),
                        action.act(),
                        action.returnValue()))
            .toList(),
        transaction
            .envelope()
            .map(envelope -> new TracedBlock.Details(transaction.receipt(), envelope)));
  }
}
