package dev.nyala.statehistory.past;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.statehistory.format.RecordedTransaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The action in which a contract wrote a row. */
public record RowWriter(Digest trxId, long globalSequence, Name account, Name name)
    implements Packable {
  static final int SIZE = Digest.SIZE + 3 * Long.BYTES;

  static RowWriter of(ActionTrace action) {
    return new RowWriter(
        action.trxId(),
        action.receipt().orElseThrow().globalSequence(),
        action.act().account(),
        action.act().name());
  }

  static RowWriter read(ByteReader in) {
    return new RowWriter(in.readDigest(), in.readUint64(), in.readName(), in.readName());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDigest(trxId).writeUint64(globalSequence).writeName(account).writeName(name);
  }

  /**
   * Only a contract can write its rows, so one that ran once in a block wrote them all in that
   * action. Gives that action for each such contract.
   */
  static Map<Name, RowWriter> soleIn(List<TransactionTrace> traces) {
    var sole = new HashMap<Name, Optional<ActionTrace>>();
    for (TransactionTrace trace : traces) {
      for (ActionTrace action : RecordedTransaction.executedIn(trace)) {
        sole.merge(action.receiver(), Optional.of(action), (_, _) -> Optional.empty());
      }
    }
    var writers = new HashMap<Name, RowWriter>();
    sole.forEach((contract, action) -> action.ifPresent(only -> writers.put(contract, of(only))));
    return writers;
  }
}
