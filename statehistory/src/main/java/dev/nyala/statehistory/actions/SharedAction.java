package dev.nyala.statehistory.actions;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.SharedTraces;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * An action whose trace is in the state-history log: where it is there, and what that log leaves
 * out.
 *
 * @param blockPrefix the {@link Digest#refBlockPrefix} of its block's id, which tells forks apart
 * @param showsBlockId whether its trace had the block's id, which a producer's own lack
 */
record SharedAction(
    long blockNum,
    long blockPrefix,
    LogEntry.Span span,
    Digest trxId,
    BlockTimestamp blockTime,
    boolean showsBlockId,
    int ancestorOrdinal,
    long elapsed,
    Bytes console,
    List<Name> accounts)
    implements KeptAction {
  static final int MARK = 0;

  /** The action as it should be kept: here if the spans of its block have it, and else whole. */
  static KeptAction orWhole(StoredAction action, Digest blockId, Map<Long, LogEntry.Span> spans) {
    ActionTrace trace = action.trace();
    LogEntry.Span span = spans.get(action.globalSequence());
    if (span == null || (span.offset() | trace.elapsed()) >>> Integer.SIZE != 0) {
      return action;
    }
    return new SharedAction(
        trace.blockNum(),
        blockId.refBlockPrefix(),
        span,
        trace.trxId(),
        trace.blockTime(),
        trace.producerBlockId().isPresent(),
        trace.closestUnnotifiedAncestorActionOrdinal(),
        trace.elapsed(),
        trace.console(),
        action.accounts());
  }

  /** Reads what follows the mark. */
  static SharedAction read(ByteReader in) {
    return new SharedAction(
        in.readUint32(),
        in.readUint32(),
        new LogEntry.Span(in.readVarUint32(), (int) in.readVarUint32()),
        in.readDigest(),
        in.readBlockTimestamp(),
        in.readBool(),
        (int) in.readVarUint32(),
        in.readVarUint32(),
        in.readLargeBytes(),
        in.readList(ByteReader::readName));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeInt32(MARK).writeUint32(blockNum).writeUint32(blockPrefix);
    out.writeVarUint32(span.offset()).writeVarUint32(span.length());
    out.writeDigest(trxId).writeBlockTimestamp(blockTime).writeBool(showsBlockId);
    out.writeVarUint32(ancestorOrdinal).writeVarUint32(elapsed).writeLargeBytes(console);
    out.writeList(accounts, ByteWriter::writeName);
  }

  /**
   * Reads the rest from the log.
   *
   * @throws ChainException if the log does not have it
   */
  StoredAction whole(long globalSequence, HistoryReader log) {
    try (LogEntry entry = log.entry(blockNum)) {
      if (entry == null) {
        throw ErrorCode.PLUGIN.because(
            "the actions of block %d are kept in the state-history log of traces, which has %s; restore that log and switch trace-history on"
                .formatted(blockNum, log.range()));
      }
      RecordedAction action =
          entry.blockId().refBlockPrefix() == blockPrefix
              ? SharedTraces.actionIn(entry, globalSequence, span)
              : null;
      if (action == null) {
        throw ErrorCode.UNKNOWN_BLOCK.because(
            "a fork has just replaced block " + blockNum + "; ask again");
      }
      return with(action, entry.blockId());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private StoredAction with(RecordedAction action, Digest blockId) {
    var trace =
        new ActionTrace(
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
            blockTime,
            Optional.of(blockId).filter(_ -> showsBlockId),
            action.ramDeltas(),
            Optional.empty(),
            OptionalLong.empty(),
            action.returnValue());
    return new StoredAction(trace, accounts);
  }
}
