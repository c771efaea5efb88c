package dev.nyala.chain.execution.action;

import dev.nyala.chain.authorization.Credentials;
import dev.nyala.chain.authorization.ReferencedAccounts;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.Feature;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Checks that the running contract may send an inline action or a deferred transaction. */
record SenderAuthorization(RunningTransaction transaction, ActionContext sender) {
  void checkInline(Action inline) {
    TransactionMetadata metadata = transaction.metadata();
    List<Action> actions = List.of(inline);
    ReferencedAccounts.checkInline(sender.state(), inline);
    sender.policy().checkActors(actions);
    if (metadata.trusted() || sender.isPrivileged() || metadata.isReadOnly()) {
      return;
    }
    long waitedMicros = sender.blockTime().micros() - metadata.published().micros();
    // Passing on to itself an authority that it was given is not forgery.
    boolean inherits = isExempt(actions) && !sender.isNotification();
    Set<PermissionLevel> inherited =
        inherits ? Set.copyOf(sender.action().authorization()) : Set.of();
    check(actions, waitedMicros, inherited, metadata.type() == TransactionType.DRY_RUN);
  }

  void checkDeferred(Name payer, Transaction deferred) {
    if (transaction.metadata().trusted() || sender.isPrivileged()) {
      return;
    }
    if (!payer.equals(sender.receiver())) {
      requirePayersConsent(payer);
    }
    check(deferred.actions(), TimeUnit.SECONDS.toMicros(deferred.delaySec()), Set.of(), false);
  }

  private void requirePayersConsent(Name payer) {
    if (!sender.has(Feature.RAM_RESTRICTIONS)) {
      sender.requireAuthorization(payer);
    } else if (sender.isNotification() || !sender.hasAuthorization(payer)) {
      throw ErrorCode.ACTION_VALIDATE.because(
          payer
              + " can pay for a deferred transaction only from an action that it authorized,"
              + " and not from a notification");
    }
  }

  private void check(
      List<Action> actions,
      long delayMicros,
      Set<PermissionLevel> inherited,
      boolean onlyRelevance) {
    boolean exempt = isExempt(actions);
    if (exempt && !sender.policy().refuses(ProducerPolicy.Hazard.FORGED_AUTHORITY)) {
      return;
    }
    try {
      if (onlyRelevance) {
        sender.authorizer().checkRelevance(actions);
      } else {
        Credentials credentials = Credentials.ofContract(sender.receiver(), delayMicros);
        sender.authorizer().checkActions(actions, credentials, inherited);
      }
    } catch (ChainException shortfall) {
      boolean outOfTime = shortfall.isKindOf(ErrorCode.RESOURCE_EXHAUSTED);
      throw exempt && !outOfTime ? ProducerPolicy.declineForgery(shortfall) : shortfall;
    }
  }

  /** Before RESTRICT_ACTION_TO_SELF, any authority is valid in a contract's actions to itself. */
  private boolean isExempt(List<Action> actions) {
    if (sender.has(Feature.RESTRICT_ACTION_TO_SELF)) {
      return false;
    }
    for (Action action : actions) {
      if (!action.account().equals(sender.receiver())) {
        return false;
      }
    }
    return true;
  }
}
