package dev.nyala.statehistory.actions;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** An action that took effect, and the accounts in whose history it is. */
record StoredAction(ActionTrace trace, List<Name> accounts) implements KeptAction {
  static StoredAction read(ByteReader in) {
    var trace =
        new ActionTrace(
            in.readInt32(),
            in.readInt32(),
            in.readInt32(),
            Optional.of(ActionReceipt.read(in)),
            in.readName(),
            Action.read(in),
            in.readBool(),
            in.readInt64(),
            in.readLargeBytes(),
            in.readDigest(),
            in.readUint32(),
            in.readBlockTimestamp(),
            in.readOptional(ByteReader::readDigest),
            in.readList(AccountDelta::read),
            Optional.empty(),
            OptionalLong.empty(),
            in.readBytes());
    return new StoredAction(trace, in.readList(ByteReader::readName));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeInt32(trace.actionOrdinal())
        .writeInt32(trace.creatorActionOrdinal())
        .writeInt32(trace.closestUnnotifiedAncestorActionOrdinal());
    out.write(trace.receipt().orElseThrow())
        .writeName(trace.receiver())
        .write(trace.act())
        .writeBool(trace.contextFree());
    out.writeInt64(trace.elapsed()).writeLargeBytes(trace.console()).writeDigest(trace.trxId());
    out.writeUint32(trace.blockNum())
        .writeBlockTimestamp(trace.blockTime())
        .writeOptional(trace.producerBlockId(), ByteWriter::writeDigest);
    out.writeList(trace.accountRamDeltas())
        .writeBytes(trace.returnValue())
        .writeList(accounts, ByteWriter::writeName);
  }

  @Override
  public long blockNum() {
    return trace.blockNum();
  }

  @Override
  public Digest trxId() {
    return trace.trxId();
  }

  long globalSequence() {
    return trace.receipt().orElseThrow().globalSequence();
  }
}
