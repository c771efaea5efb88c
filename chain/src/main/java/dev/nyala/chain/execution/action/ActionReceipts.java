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

/** Gives a transaction's actions their receipts, and advances the sequence numbers in them. */
public final class ActionReceipts {
  private final WritableState state;
  private final long globalSequenceBefore;
  private final boolean readOnly;
  private final List<ExecutedAction> executed = new ArrayList<>();

  /** In a read-only transaction, no sequence number advances and each is given as zero. */
  public ActionReceipts(WritableState state, long globalSequenceBefore, boolean readOnly) {
    this.state = state;
    this.globalSequenceBefore = globalSequenceBefore;
    this.readOnly = readOnly;
  }

  /** The actions that have a receipt, in the order in which they ran. */
  public List<ExecutedAction> executed() {
    return Collections.unmodifiableList(executed);
  }

  /** {@code receiver} must be the receiver's row as the action has left it. */
  ActionReceipt issue(ScheduledAction scheduled, AccountMetadataRow receiver, Digest digest) {
    Action action = scheduled.action();
    AccountMetadataRow contract =
        scheduled.isNotification() ? AccountMetadataRow.require(state, action.account()) : receiver;
    var receipt =
        new ActionReceipt(
            scheduled.receiver(),
            digest,
            readOnly ? 0 : globalSequenceBefore + executed.size() + 1,
            readOnly ? 0 : advanceRecvSequence(receiver),
            readOnly ? List.of() : advanceAuthSequences(action.authorization()),
            contract.codeSequence(),
            contract.abiSequence());
    executed.add(new ExecutedAction(action.account(), action.name(), receipt));
    return receipt;
  }

  private long advanceRecvSequence(AccountMetadataRow receiver) {
    long sequence = receiver.recvSequence() + 1;
    state.update(
        Tables.ACCOUNT_METADATA, receiver.withSequences(sequence, receiver.authSequence()));
    return sequence;
  }

  /** An actor who is declared twice is counted twice, and listed once, in the order of names. */
  private List<AuthSequence> advanceAuthSequences(List<PermissionLevel> levels) {
    if (levels.size() == 1) {
      return List.of(advanceAuthSequence(levels.getFirst().actor(), 1));
    }
    // Deltas list the accounts in the order of their first write.
    var times = new LinkedHashMap<Name, Integer>();
    levels.forEach(level -> times.merge(level.actor(), 1, Integer::sum));
    var latest = new TreeMap<Name, AuthSequence>();
    times.forEach((actor, count) -> latest.put(actor, advanceAuthSequence(actor, count)));
    return List.copyOf(latest.values());
  }

  private AuthSequence advanceAuthSequence(Name actor, int times) {
    AccountMetadataRow row = AccountMetadataRow.require(state, actor);
    long sequence = row.authSequence() + times;
    state.update(Tables.ACCOUNT_METADATA, row.withSequences(row.recvSequence(), sequence));
    return new AuthSequence(actor, sequence);
  }
}
