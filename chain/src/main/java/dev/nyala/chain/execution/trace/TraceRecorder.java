package dev.nyala.chain.execution.trace;

import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.ScheduledAction;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Numbers a transaction's actions and, if a trace is wanted, keeps what came of each. */
public final class TraceRecorder {
  /** A transaction that fails pays nothing, and can schedule half a million actions. */
  private static final int REFUSED_ACTIONS_MAX = 10_000;

  private final PendingBlockInfo block;
  private final TransactionMetadata transaction;

  // All in the order of ordinals.
  private final List<ScheduledAction> actions = new ArrayList<>();
  private final List<ActionOutcome> outcomes = new ArrayList<>();

  private final List<Optional<ActionReceipt>> receipts = new ArrayList<>();
  private int lastOrdinal;

  public TraceRecorder(PendingBlockInfo block, TransactionMetadata transaction) {
    this.block = block;
    this.transaction = transaction;
  }

  /** Numbers an action that the transaction lists. */
  public ScheduledAction schedule(Action action, Name receiver, boolean contextFree) {
    return add(new ScheduledAction(action, receiver, contextFree, Name.EMPTY, ++lastOrdinal, 0, 0));
  }

  /**
   * Numbers a notification or an inline action.
   *
   * @param ancestor the creator itself or, if that is a notification, the action that it tells of
   */
  public ScheduledAction schedule(
      Action action,
      Name receiver,
      boolean contextFree,
      ScheduledAction creator,
      ScheduledAction ancestor) {
    return add(
        new ScheduledAction(
            action,
            receiver,
            contextFree,
            creator.receiver(),
            ++lastOrdinal,
            creator.ordinal(),
            ancestor.ordinal()));
  }

  /** Only for a transaction that is traced. */
  public void record(ScheduledAction action, ActionOutcome outcome) {
    outcomes.set(action.ordinal() - 1, outcome);
  }

  /** Keeps the receipt of an action that succeeded, if the transaction is traced. */
  public void recordReceipt(ScheduledAction action, ActionReceipt receipt) {
    if (transaction.traced()) {
      receipts.set(action.ordinal() - 1, Optional.of(receipt));
    }
  }

  /**
   * Describes the transaction once it has ended. Returns null unless it is traced.
   *
   * @param queueRamDelta the RAM that entering or leaving the deferred queue cost or freed
   * @param failedDeferred for {@code onerror}, the trace of the transaction that it reports
   */
  public @Nullable TransactionTrace toTrace(
      @Nullable ReceiptHeader receipt,
      @Nullable ChainException error,
      long elapsedMicros,
      long netUsage,
      @Nullable AccountDelta queueRamDelta,
      @Nullable TransactionTrace failedDeferred) {
    if (!transaction.traced()) {
      return null;
    }
    boolean isDeferred = transaction.type() == TransactionType.DEFERRED;
    boolean isRefused = receipt == null && !isDeferred;
    int count = isRefused ? Math.min(actions.size(), REFUSED_ACTIONS_MAX) : actions.size();
    var actionTraces = new ArrayList<ActionTrace>(count);
    for (int i = 0; i < count; i++) {
      actionTraces.add(toTrace(actions.get(i), outcomes.get(i)));
    }
    return new TransactionTrace(
        transaction.id(),
        block.number(),
        block.timestamp(),
        Optional.ofNullable(block.producerBlockId()),
        Optional.ofNullable(receipt),
        elapsedMicros,
        netUsage,
        isDeferred,
        actionTraces,
        Optional.ofNullable(queueRamDelta),
        Optional.ofNullable(failedDeferred),
        Optional.ofNullable(error),
        ContractError.numberOf(error),
        transaction.packed());
  }

  private ActionTrace toTrace(ScheduledAction action, ActionOutcome outcome) {
    return new ActionTrace(
        action.ordinal(),
        action.creatorOrdinal(),
        action.ancestorOrdinal(),
        receipts.get(action.ordinal() - 1),
        action.receiver(),
        action.action(),
        action.contextFree(),
        outcome.elapsedMicros(),
        outcome.console(),
        transaction.id(),
        block.number(),
        block.timestamp(),
        Optional.ofNullable(block.producerBlockId()),
        outcome.ramDeltas(),
        Optional.ofNullable(outcome.error()),
        ContractError.numberOf(outcome.error()),
        outcome.returnValue());
  }

  private ScheduledAction add(ScheduledAction action) {
    if (transaction.traced()) {
      actions.add(action);
      outcomes.add(ActionOutcome.NOT_RUN);
      receipts.add(Optional.empty());
    }
    return action;
  }
}
