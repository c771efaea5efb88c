package dev.nyala.chain.execution.action;

import dev.nyala.chain.execution.ScheduledAction;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.operation.Operation.ActionCreated;
import dev.nyala.chain.execution.trace.ActionConsole;
import dev.nyala.chain.execution.trace.ActionOutcome;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs an action on its receiver, then on those it notifies, then the actions that they send. */
public record ActionDispatcher(ActionHandlers handlers, RunningTransaction transaction) {
  // What these take in warm code.
  private static final long RECEIVER_NANOS = 1_000;
  private static final long NATIVE_ACTION_NANOS = 5_000;
  private static final long AUTHORIZATION_NANOS = 300;

  /** For each byte of an action's data, which is copied, held and hashed. */
  private static final long DATA_BYTE_NANOS = 2;

  /** Runs a transaction's own actions. All are numbered before the first one runs. */
  public void executeAll(List<Action> contextFree, List<Action> ordinary) {
    var listed = new ArrayList<ScheduledAction>(contextFree.size() + ordinary.size());
    for (Action action : contextFree) {
      listed.add(transaction.trace().schedule(action, action.account(), true));
    }
    for (Action action : ordinary) {
      listed.add(transaction.trace().schedule(action, action.account(), false));
    }
    for (ScheduledAction action : listed) {
      execute(action, 0);
    }
  }

  /** Runs an action on a receiver other than its own account, as {@code onerror} needs. */
  public void executeOn(Name receiver, Action action) {
    execute(transaction.trace().schedule(action, receiver, false), 0);
  }

  private void execute(ScheduledAction first, int depth) {
    if (depth == 0) {
      transaction.operations().add(ActionCreated.ROOT);
    }
    var queue = new ActionQueue(transaction.trace(), transaction.operations(), first);
    var context = new ActionContext(handlers, transaction, queue);
    var digest = new ActionDigest(transaction.block(), first.action());
    context.countWork(DATA_BYTE_NANOS * first.action().data().size());
    do {
      executeOnReceiver(context, queue.current(), digest);
    } while (queue.moveToNextReceiver());

    ScheduledAction inline = queue.pollInline();
    if (inline == null) {
      return;
    }
    int depthMax = transaction.config().maxInlineActionDepth();
    if (depth >= depthMax) {
      throw ErrorCode.TRANSACTION.because("inline actions nest more than " + depthMax + " deep");
    }
    for (; inline != null; inline = queue.pollInline()) {
      execute(inline, depth + 1);
      if (!transaction.metadata().traced()) {
        transaction.payloads().release(inline.action().data());
      }
    }
  }

  private void executeOnReceiver(
      ActionContext context, ScheduledAction scheduled, ActionDigest digest) {
    TransactionMetadata metadata = transaction.metadata();
    List<PermissionLevel> authorization = scheduled.action().authorization();
    long startedAt = metadata.traced() ? transaction.timer().elapsedMicros() : 0;
    context.countWork(RECEIVER_NANOS + AUTHORIZATION_NANOS * authorization.size());
    context.checkDeadline();
    AccountMetadataRow receiver = AccountMetadataRow.find(context.state(), scheduled.receiver());
    context.startReceiver(receiver != null && receiver.isPrivileged());
    try {
      if (receiver == null) { // A contract may notify any name; nodeos has no error of its own.
        throw ErrorCode.STD.because(
            "account " + scheduled.receiver() + " is notified but does not exist");
      }
      // A context-free action can only fail the transaction, and a trusted one is known not to.
      if (!(scheduled.contextFree() && metadata.trusted())) {
        apply(context, receiver);
      }
      issueReceipt(scheduled, digest.with(context.returnValue()));
    } catch (ChainException refusal) {
      record(context, scheduled, refusal, transaction.console().take(), startedAt);
      throw refusal;
    }
    Bytes printed = transaction.console().take();
    record(context, scheduled, null, printed, startedAt);
    if (metadata.isReadOnly() && !authorization.isEmpty()) {
      throw ErrorCode.STD.because(
          "a read-only transaction cannot send an action that declares authority");
    }
    if (!printed.isEmpty() && ActionConsole.isLogged()) {
      transaction.state().inOrder(_ -> ActionConsole.log(scheduled, printed));
    }
    transaction.operations().actionEnded();
  }

  private void issueReceipt(ScheduledAction scheduled, Digest digest) {
    transaction
        .state()
        .inOrder(
            ordered -> {
              ActionReceipt receipt = transaction.receipts().issue(ordered, scheduled, digest);
              transaction.trace().recordReceipt(scheduled, receipt);
            });
  }

  /** Runs the native action and the contract. */
  private void apply(ActionContext context, AccountMetadataRow before) {
    Action action = context.action();
    Name name = context.receiver();
    AccountMetadataRow receiver = before;
    boolean isNative =
        name.equals(action.account()) && handlers.natives().handles(name, action.name());
    if (isNative) {
      context.policy().checkCall(name, action);
      context.countWork(NATIVE_ACTION_NANOS + action.data().size());
      context.timer().noteNativeAction(action.name());
      handlers.natives().apply(context);
      receiver = AccountMetadataRow.require(context.state(), name);
    }
    boolean isHiddenFromContract =
        isNative
            && action.name().equals(SystemNames.SETCODE)
            && !context.has(Feature.FORWARD_SETCODE);
    if (receiver.hasCode() && !isHiddenFromContract) {
      context.policy().checkCall(name, action);
      handlers.contracts().run(context, receiver);
    }
    if (!context.isPrivileged() && context.has(Feature.RAM_RESTRICTIONS)) {
      checkRamConsent(context);
    }
  }

  /** A contract may add to another account's RAM only in an action that the account authorized. */
  private static void checkRamConsent(ActionContext context) {
    for (AccountDelta change : context.ramDeltas()) {
      Name payer = change.account();
      if (change.delta() <= 0 || payer.equals(context.receiver())) {
        continue;
      }
      if (context.isNotification()) {
        throw ErrorCode.UNAUTHORIZED_RAM_USAGE_INCREASE.because(
            context.receiver() + " was only notified, and may not charge RAM to " + payer);
      }
      if (!context.hasAuthorization(payer)) {
        throw ErrorCode.UNAUTHORIZED_RAM_USAGE_INCREASE.because(
            context.receiver() + " charges RAM to " + payer + ", who did not authorize the action");
      }
    }
  }

  private void record(
      ActionContext context,
      ScheduledAction scheduled,
      @Nullable ChainException error,
      Bytes printed,
      long startedAt) {
    if (!transaction.metadata().traced()) {
      return;
    }
    Bytes console = transaction.payloads().hold(printed);
    Bytes returned =
        error != null ? Bytes.EMPTY : transaction.payloads().hold(context.returnValue());
    long elapsed = transaction.timer().elapsedMicros() - startedAt;
    var outcome = new ActionOutcome(error, elapsed, console, returned, context.ramDeltas());
    transaction.trace().record(scheduled, outcome);
  }
}
