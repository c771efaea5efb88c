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
import java.util.HashSet;
import java.util.List;
import java.util.Map;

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
    var sole = new HashMap<Name, RowWriter>();
    var seen = new HashSet<Name>();
    for (TransactionTrace trace : traces) {
      for (ActionTrace action : RecordedTransaction.executedIn(trace)) {
        if (seen.add(action.receiver())) {
          sole.put(action.receiver(), of(action));
        } else {
          sole.remove(action.receiver());
        }
      }
    }
    return sole;
  }
}
