package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.TraceSpans;
import dev.nyala.statehistory.format.TraceWriter;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What the history holds for an action that took effect: its trace as state history packs it, and
 * what that leaves out.
 *
 * @param bill present with the first action of a transaction that its block lists
 */
record KeptAction(
    long sequence,
    long blockNum,
    Digest trxId,
    Optional<KeptBill> bill,
    int ancestorOrdinal,
    long elapsed,
    Bytes console,
    Piece trace) {
  private static final TraceWriter TRACES = new TraceWriter(false);
  private static final long MAX_ELAPSED = 0xFFFF_FFFFL;

  /** A {@link Bill}, whose list of signatures may be in the log. */
  record KeptBill(ReceiptHeader receipt, Piece signatures) implements Packable {
    static KeptBill of(TransactionReceipt receipt, TraceSpans logged) {
      Piece signatures =
          receipt instanceof TransactionReceipt.Packed(var _, PackedTransaction packed)
              ? Piece.of(logged.signatures(receipt.id()), out -> out.writeList(packed.signatures()))
              : Piece.of(null, out -> out.writeListSize(0));
      return new KeptBill(receipt.header(), signatures);
    }

    static KeptBill read(ByteReader in) {
      return new KeptBill(ReceiptHeader.read(in), Piece.read(in));
    }

    @Override
    public void write(ByteWriter out) {
      out.write(receipt).write(signatures);
    }
  }

  static KeptAction of(ActionTrace action, Optional<KeptBill> bill, TraceSpans logged) {
    return new KeptAction(
        action.globalSequence(),
        action.blockNum(),
        action.trxId(),
        bill,
        action.closestUnnotifiedAncestorActionOrdinal(),
        Math.clamp(action.elapsed(), 0, MAX_ELAPSED),
        action.console(),
        Piece.of(logged.action(action.globalSequence()), out -> TRACES.action(out, action)));
  }

  /** Two blocks' onblocks may have one id. */
  boolean isOfTransactionOf(KeptAction other) {
    return blockNum == other.blockNum && trxId.equals(other.trxId);
  }

  /** The whole trace, given what {@link #trace} holds. */
  ActionTrace with(RecordedAction action, KeptBlock block) {
    return new ActionTrace(
        (int) action.ordinal(),
        (int) action.creatorOrdinal(),
        ancestorOrdinal,
        action.receipt(),
        action.receiver(),
        action.act(),
        action.contextFree(),
        elapsed,
        console,
        trxId,
        blockNum,
        block.time(),
        block.producerBlockId(),
        action.ramDeltas(),
        Optional.empty(),
        OptionalLong.empty(),
        action.returnValue());
  }
}
