package dev.nyala.statehistory.trace;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedTransaction;
import java.util.List;
import java.util.Optional;

/**
 * What the trace API shows of a block, whether Nyala or nodeos recorded it.
 *
 * @param roots empty in the first of nodeos's formats
 */
record TracedBlock(
    Digest id,
    Digest previous,
    BlockTimestamp timestamp,
    Name producer,
    Optional<Roots> roots,
    List<TracedTransaction> transactions) {
  /** The bytes of traces that one reply can show, since hex takes two for each. */
  static final long MAX_BYTES = JsonWriter.MAX_BYTES / 2;

  record Roots(Digest transactionMroot, Digest actionMroot, long scheduleVersion) {}

  /**
   * A transaction that took effect.
   *
   * @param actions in the order in which they ran, without the context-free ones
   * @param details empty in the first of nodeos's formats
   */
  record TracedTransaction(Digest id, List<TracedAction> actions, Optional<Details> details) {}

  record Details(ReceiptHeader receipt, RecordedTransaction.Envelope envelope) {}

  record TracedAction(long globalSequence, Name receiver, Action act, Bytes returnValue) {}

  static ChainException tooLarge() {
    return ErrorCode.OUT_OF_RANGE.because(
        "these traces are too large for a reply; read them from state history");
  }
}
