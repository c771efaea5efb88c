package dev.nyala.chain.execution.action;

import dev.nyala.chain.execution.ScheduledAction;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.AuthSequence;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/** Gives a transaction's actions their receipts, and advances the sequence numbers in them. */
public final class ActionReceipts {
  private final LongSupplier globalSequenceBefore;
  private final boolean readOnly;
  private final List<ExecutedAction> executed = new ArrayList<>();

  /** In a read-only transaction, no sequence number advances and each is given as zero. */
  public ActionReceipts(LongSupplier globalSequenceBefore, boolean readOnly) {
    this.globalSequenceBefore = globalSequenceBefore;
    this.readOnly = readOnly;
  }

  /** The actions that have a receipt, in the order in which they ran. */
  public List<ExecutedAction> executed() {
    return Collections.unmodifiableList(executed);
  }

  /** Call it in a step in order, since the numbers follow those of all earlier transactions. */
  ActionReceipt issue(WritableState state, ScheduledAction scheduled, Digest digest) {
    AccountMetadataRow receiver = AccountMetadataRow.require(state, scheduled.receiver());
    Action action = scheduled.action();
    AccountMetadataRow contract =
        scheduled.isNotification() ? AccountMetadataRow.require(state, action.account()) : receiver;
    var receipt =
        new ActionReceipt(
            scheduled.receiver(),
            digest,
            readOnly ? 0 : globalSequenceBefore.getAsLong() + executed.size() + 1,
            readOnly ? 0 : advanceRecvSequence(state, receiver),
            readOnly ? List.of() : advanceAuthSequences(state, action.authorization()),
            contract.codeSequence(),
            contract.abiSequence());
    executed.add(new ExecutedAction(action.account(), action.name(), receipt));
    return receipt;
  }

  private static long advanceRecvSequence(WritableState state, AccountMetadataRow receiver) {
    long sequence = receiver.recvSequence() + 1;
    state.update(
        Tables.ACCOUNT_METADATA, receiver.withSequences(sequence, receiver.authSequence()));
    return sequence;
  }

  /** An actor who is declared twice is counted twice, and listed once, in the order of names. */
  private static List<AuthSequence> advanceAuthSequences(
      WritableState state, List<PermissionLevel> levels) {
    if (levels.size() == 1) {
      return List.of(advanceAuthSequence(state, levels.getFirst().actor(), 1));
    }
    // Deltas list the accounts in the order of their first write.
    var times = new LinkedHashMap<Name, Integer>();
    levels.forEach(level -> times.merge(level.actor(), 1, Integer::sum));
    var latest = new TreeMap<Name, AuthSequence>();
    times.forEach((actor, count) -> latest.put(actor, advanceAuthSequence(state, actor, count)));
    return List.copyOf(latest.values());
  }

  private static AuthSequence advanceAuthSequence(WritableState state, Name actor, int times) {
    AccountMetadataRow row = AccountMetadataRow.require(state, actor);
    long sequence = row.authSequence() + times;
    state.update(Tables.ACCOUNT_METADATA, row.withSequences(row.recvSequence(), sequence));
    return new AuthSequence(actor, sequence);
  }
}
