package dev.nyala.statehistory.format;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * What is read back of an {@code action_trace}.
 *
 * @param receipt empty if the action failed or never ran
 */
public record RecordedAction(
    long ordinal,
    long creatorOrdinal,
    Optional<ActionReceipt> receipt,
    Name receiver,
    Action act,
    boolean contextFree,
    List<AccountDelta> ramDeltas,
    Bytes returnValue) {

  /** Logs from before EOSIO 2.1 hold version 0, which has no return value. */
  public static RecordedAction read(ByteReader in) {
    boolean hasReturnValue = in.readVariantIndex(2) == 1;
    long ordinal = in.readVarUint32();
    long creatorOrdinal = in.readVarUint32();
    Optional<ActionReceipt> receipt = in.readOptional(RecordedAction::readReceipt);
    Name receiver = in.readName();
    Action act = Action.read(in);
    boolean contextFree = in.readBool();
    in.skip(Long.BYTES); // elapsed
    skipBytes(in); // console
    List<AccountDelta> ramDeltas = in.readList(AccountDelta::read);
    skipFailure(in);
    return new RecordedAction(
        ordinal,
        creatorOrdinal,
        receipt,
        receiver,
        act,
        contextFree,
        ramDeltas,
        hasReturnValue ? in.readBytes() : Bytes.EMPTY);
  }

  /** The same action, with its data and its return value passed through {@code hold}. */
  public RecordedAction holding(UnaryOperator<Bytes> hold) {
    var held = new Action(act.account(), act.name(), act.authorization(), hold.apply(act.data()));
    return new RecordedAction(
        ordinal,
        creatorOrdinal,
        receipt,
        receiver,
        held,
        contextFree,
        ramDeltas,
        hold.apply(returnValue));
  }

  /** The action's place among all that the chain has run; 0 if it did not succeed. */
  public long globalSequence() {
    return receipt.map(ActionReceipt::globalSequence).orElse(0L);
  }

  static void skipFailure(ByteReader in) {
    if (in.readBool()) {
      skipBytes(in);
    }
    if (in.readBool()) {
      in.skip(Long.BYTES);
    }
  }

  private static void skipBytes(ByteReader in) {
    in.skip(Math.toIntExact(in.readVarUint32()));
  }

  private static ActionReceipt readReceipt(ByteReader in) {
    in.readVariantIndex(1);
    return ActionReceipt.read(in);
  }
}
