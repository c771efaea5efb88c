package dev.nyala.chain.execution;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.SystemNames;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.trace.AccountDelta;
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

  private Dispatcher() {}

  static void run(TransactionRun run, Delivery first, int depth) {
    var context = new ActionContext(run, first);
    do {
      deliver(run, context);
    } while (context.moveToNextReceiver());

    List<Delivery> sent = context.sent();
    if (sent.isEmpty()) {
      return;
    }
    int depthMax = run.block.config().maxInlineActionDepth();
    if (depth >= depthMax) {
      throw ErrorCode.TRANSACTION.because("inline actions nest more than " + depthMax + " deep");
    }
    runSent(run, sent, true, depth + 1);
    runSent(run, sent, false, depth + 1);
  }

  private static void runSent(
      TransactionRun run, List<Delivery> sent, boolean contextFree, int depth) {
    for (Delivery delivery : sent) {
      if (delivery.contextFree == contextFree) {
        run(run, delivery, depth);
      }
    }
  }

  private static void deliver(TransactionRun run, ActionContext context) {
    Delivery delivery = context.delivery();
    boolean timed = run.terms.traced();
    long startedAt = timed ? run.stopwatch.elapsedMicros() : 0;
    run.stopwatch.countWork(DELIVERY_NANOS);
    run.stopwatch.check();
    try {
      AccountMetadataRow receiver = metadataOf(run.state, delivery.receiver);
      // A context-free action can only fail the transaction, which is known not to have happened.
      if (!(delivery.contextFree && run.trusted)) {
        receiver = apply(run, context, receiver);
      }
      delivery.sequences = advanceSequences(run, delivery, receiver);
    } catch (ChainException refusal) {
      delivery.error = refusal;
      throw refusal;
    } finally {
      delivery.elapsedMicros = timed ? run.stopwatch.elapsedMicros() - startedAt : 0;
    }
    if (run.isReadOnly() && !delivery.action.authorization().isEmpty()) {
      throw ErrorCode.STD.because(
          "a read-only transaction cannot send an action that declares authority");
    }
    logConsole(delivery);
  }

  /** Runs the native action and the contract, and returns the receiver's row as they leave it. */
  private static AccountMetadataRow apply(
      TransactionRun run, ActionContext context, AccountMetadataRow before) {
    Engine engine = run.block.engine;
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

  private static Delivery.Sequences advanceSequences(
      TransactionRun run, Delivery delivery, AccountMetadataRow receiver) {
    StateLayer state = run.state;
    AccountMetadataRow contract =
        delivery.isNotification() ? metadataOf(state, delivery.action.account()) : receiver;
    if (run.isReadOnly()) {
      return new Delivery.Sequences(
          0, 0, List.of(), contract.codeSequence(), contract.abiSequence());
    }
    long received = receiver.recvSequence() + 1;
    state.update(
        Tables.ACCOUNT_METADATA, receiver.withSequences(received, receiver.authSequence()));
    List<AuthSequence> authorized = advanceAuthSequences(state, delivery.action.authorization());
    return new Delivery.Sequences(
        run.count(delivery), received, authorized, contract.codeSequence(), contract.abiSequence());
  }

  /** An actor who is declared twice is counted twice, and listed once, in the order of names. */
  private static List<AuthSequence> advanceAuthSequences(
      StateLayer state, List<PermissionLevel> levels) {
    if (levels.size() == 1) {
      return List.of(advanceAuthSequence(state, levels.getFirst().actor()));
    }
    var latest = new TreeMap<Name, AuthSequence>();
    for (PermissionLevel level : levels) {
      latest.put(level.actor(), advanceAuthSequence(state, level.actor()));
    }
    return List.copyOf(latest.values());
  }

  private static AuthSequence advanceAuthSequence(StateLayer state, Name actor) {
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
    if (delivery.console == null || !LOG.isDebugEnabled()) {
      return;
    }
    Action action = delivery.action;
    for (String line : delivery.console.toBytes().toUtf8().lines().toList()) {
      LOG.debug(
          "[({},{})->{}]: CONSOLE OUTPUT {}",
          action.account(),
          action.name(),
          delivery.receiver,
          line.replaceAll("\\p{Cc}", " "));
    }
  }
}
