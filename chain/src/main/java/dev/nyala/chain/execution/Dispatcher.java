package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.AuthSequence;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs an action on its receiver, then on those it notifies, then the actions that they send. */
final class Dispatcher {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  // What these take in warm code.
  private static final long DELIVERY_NANOS = 1_000;
  private static final long NATIVE_ACTION_NANOS = 5_000;
  private static final long AUTHORIZATION_NANOS = 300;

  /** For each byte of an action's data, which is copied, held and hashed. */
  private static final long DATA_BYTE_NANOS = 2;

  private Dispatcher() {}

  static void run(TransactionRun run, Delivery first, int depth) {
    var context = new ActionContext(run, first);
    var digest = new ActionDigest(run.block, first.action);
    run.stopwatch.countWork(DATA_BYTE_NANOS * first.action.data().size());
    do {
      deliver(run, context, digest);
    } while (context.moveToNextReceiver());

    Delivery inline = context.takeSent();
    if (inline == null) {
      return;
    }
    int depthMax = run.block.config().maxInlineActionDepth();
    if (depth >= depthMax) {
      throw ErrorCode.TRANSACTION.because("inline actions nest more than " + depthMax + " deep");
    }
    for (; inline != null; inline = context.takeSent()) {
      run(run, inline, depth + 1);
      if (!run.terms.traced()) {
        run.block.payloads.release(inline.action.data());
      }
    }
  }

  private static void deliver(TransactionRun run, ActionContext context, ActionDigest digest) {
    Delivery delivery = context.delivery();
    boolean traced = run.terms.traced();
    long startedAt = traced ? run.stopwatch.elapsedMicros() : 0;
    run.stopwatch.countWork(
        DELIVERY_NANOS + AUTHORIZATION_NANOS * delivery.action.authorization().size());
    run.stopwatch.check();
    try {
      AccountMetadataRow receiver = metadataOf(run.state, delivery.receiver);
      // A context-free action can only fail the transaction, which is known not to have happened.
      if (!(delivery.contextFree && run.trusted)) {
        receiver = apply(run, context, receiver);
      }
      delivery.receipt = receiptOf(run, delivery, receiver, digest.with(delivery.returnValue));
      run.noteExecuted(delivery.action, delivery.receipt);
    } catch (ChainException refusal) {
      delivery.error = refusal;
      throw refusal;
    } finally {
      delivery.console = context.takeConsole();
      if (traced) {
        delivery.console = run.block.payloads.hold(delivery.console);
        delivery.returnValue = run.block.payloads.hold(delivery.returnValue);
        delivery.elapsedMicros = run.stopwatch.elapsedMicros() - startedAt;
      }
    }
    if (run.isReadOnly() && !delivery.action.authorization().isEmpty()) {
      throw ErrorCode.STD.because(
          "a read-only transaction cannot send an action that declares authority");
    }
    logConsole(delivery);
    if (!traced) {
      delivery.console = Bytes.EMPTY;
      delivery.returnValue = Bytes.EMPTY;
    }
  }

  /** Runs the native action and the contract, and returns the receiver's row as they leave it. */
  private static AccountMetadataRow apply(
      TransactionRun run, ActionContext context, AccountMetadataRow before) {
    ExecutionServices engine = run.block.engine;
    Action action = context.action();
    Name name = context.receiver();
    AccountMetadataRow receiver = before;
    context.setPrivileged(before.isPrivileged());

    boolean isSystemAction = name.equals(SystemNames.EOSIO) && name.equals(action.account());
    if (isSystemAction && engine.natives().handles(action.name())) {
      context.policy().lists().checkCall(name, action);
      context.countWork(NATIVE_ACTION_NANOS + action.data().size());
      context.mayBeCold(engine.warmUp().nativeAction(action.name()));
      engine.natives().apply(context);
      receiver = metadataOf(run.state, name);
    }
    boolean withheld =
        isSystemAction
            && action.name().equals(SystemNames.SETCODE)
            && !context.has(Feature.FORWARD_SETCODE);
    if (receiver.hasCode() && !withheld) {
      context.policy().lists().checkCall(name, action);
      engine.contracts().run(context, receiver);
    }
    if (context.isPrivileged()) {
      return metadataOf(run.state, name); // Only a privileged contract can change such a row.
    }
    if (context.has(Feature.RAM_RESTRICTIONS)) {
      checkRamConsent(context);
    }
    return receiver;
  }

  private static void checkRamConsent(ActionContext context) {
    for (AccountDelta change : context.delivery().ramDeltas()) {
      Name payer = change.account();
      if (change.delta() <= 0 || payer.equals(context.receiver())) {
        continue;
      }
      if (context.delivery().isNotification()) {
        throw ErrorCode.UNAUTHORIZED_RAM_USAGE_INCREASE.because(
            context.receiver() + " was only notified, and may not charge RAM to " + payer);
      }
      if (!context.hasAuthorization(payer)) {
        throw ErrorCode.UNAUTHORIZED_RAM_USAGE_INCREASE.because(
            context.receiver() + " charges RAM to " + payer + ", who did not authorize the action");
      }
    }
  }

  /** Advances the counters that the receipt holds. */
  private static ActionReceipt receiptOf(
      TransactionRun run, Delivery delivery, AccountMetadataRow receiver, Digest digest) {
    WritableState state = run.state;
    AccountMetadataRow contract =
        delivery.isNotification() ? metadataOf(state, delivery.action.account()) : receiver;
    if (run.isReadOnly()) {
      return new ActionReceipt(
          delivery.receiver,
          digest,
          0,
          0,
          List.of(),
          contract.codeSequence(),
          contract.abiSequence());
    }
    long received = receiver.recvSequence() + 1;
    state.update(
        Tables.ACCOUNT_METADATA, receiver.withSequences(received, receiver.authSequence()));
    List<AuthSequence> authorized = advanceAuthSequences(state, delivery.action.authorization());
    return new ActionReceipt(
        delivery.receiver,
        digest,
        run.nextGlobalSequence(),
        received,
        authorized,
        contract.codeSequence(),
        contract.abiSequence());
  }

  /** An actor who is declared twice is counted twice, and listed once, in the order of names. */
  private static List<AuthSequence> advanceAuthSequences(
      WritableState state, List<PermissionLevel> levels) {
    if (levels.size() == 1) {
      return List.of(advanceAuthSequence(state, levels.getFirst().actor()));
    }
    var latest = new TreeMap<Name, AuthSequence>();
    for (PermissionLevel level : levels) {
      latest.put(level.actor(), advanceAuthSequence(state, level.actor()));
    }
    return List.copyOf(latest.values());
  }

  private static AuthSequence advanceAuthSequence(WritableState state, Name actor) {
    AccountMetadataRow row = metadataOf(state, actor);
    long sequence = row.authSequence() + 1;
    state.update(Tables.ACCOUNT_METADATA, row.withSequences(row.recvSequence(), sequence));
    return new AuthSequence(actor, sequence);
  }

  private static AccountMetadataRow metadataOf(StateReader state, Name account) {
    AccountMetadataRow row = AccountMetadataRow.find(state, account);
    if (row == null) { // A contract may notify any name, and nodeos has no error of its own for it.
      throw ErrorCode.STD.because("account " + account + " is notified but does not exist");
    }
    return row;
  }

  /** One log line for each printed line, so that a contract cannot forge the node's own. */
  private static void logConsole(Delivery delivery) {
    if (delivery.console.isEmpty() || !LOG.isDebugEnabled()) {
      return;
    }
    Action action = delivery.action;
    for (var lines = delivery.console.toUtf8().lines().iterator(); lines.hasNext(); ) {
      LOG.debug(
          "[({},{})->{}]: CONSOLE OUTPUT {}",
          action.account(),
          action.name(),
          delivery.receiver,
          lines.next().replaceAll("\\p{Cc}", " "));
    }
  }
}
