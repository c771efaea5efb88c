package dev.nyala.chain.execution;

import dev.nyala.chain.authorization.Credentials;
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

/** Checks that a contract may send an inline action or a deferred transaction. */
final class SenderAuthority {
  private SenderAuthority() {}

  static void checkInline(ActionContext context, Action inline) {
    TransactionRun run = context.run();
    List<Action> actions = List.of(inline);
    References.check(run.state, inline, ErrorCode.ACTION_VALIDATE);
    context.policy().lists().checkActors(actions);
    if (run.trusted || context.isPrivileged() || run.isReadOnly()) {
      return;
    }
    long waited = context.blockTime().micros() - run.published.micros();
    // A producer that looks for forged authority lets a contract pass on what it was given.
    boolean inherits = isExempt(context, actions) && !context.delivery().isNotification();
    Set<PermissionLevel> inherited =
        inherits ? Set.copyOf(context.action().authorization()) : Set.of();
    check(context, actions, waited, inherited, run.terms.role() == Role.DRY_RUN);
  }

  static void checkDeferred(ActionContext context, Name payer, Transaction deferred) {
    if (context.run().trusted || context.isPrivileged()) {
      return;
    }
    if (!payer.equals(context.receiver())) {
      requirePayersConsent(context, payer);
    }
    check(
        context,
        deferred.actions(),
        TimeUnit.SECONDS.toMicros(deferred.delaySec()),
        Set.of(),
        false);
  }

  private static void requirePayersConsent(ActionContext context, Name payer) {
    if (!context.has(Feature.RAM_RESTRICTIONS)) {
      context.requireAuthorization(payer);
    } else if (context.delivery().isNotification() || !context.hasAuthorization(payer)) {
      throw ErrorCode.ACTION_VALIDATE.because(
          payer
              + " can pay for a deferred transaction only from an action that it authorized,"
              + " and not from a notification");
    }
  }

  private static void check(
      ActionContext context,
      List<Action> actions,
      long delay,
      Set<PermissionLevel> inherited,
      boolean onlyRelevance) {
    boolean exempt = isExempt(context, actions);
    if (exempt && !context.policy().refuses(ProducerPolicy.Hazard.FORGED_AUTHORITY)) {
      return;
    }
    try {
      if (onlyRelevance) {
        context.authorizer().checkRelevance(actions);
      } else {
        Credentials credentials = Credentials.ofContract(context.receiver(), delay);
        context.authorizer().checkActions(actions, credentials, inherited);
      }
    } catch (ChainException shortfall) {
      boolean outOfTime = shortfall.isKindOf(ErrorCode.RESOURCE_EXHAUSTED);
      throw exempt && !outOfTime ? ProducerPolicy.declineForgery(shortfall) : shortfall;
    }
  }

  /** Before RESTRICT_ACTION_TO_SELF, any authority is valid in a contract's actions to itself. */
  private static boolean isExempt(ActionContext context, List<Action> actions) {
    if (context.has(Feature.RESTRICT_ACTION_TO_SELF)) {
      return false;
    }
    for (Action action : actions) {
      if (!action.account().equals(context.receiver())) {
        return false;
      }
    }
    return true;
  }
}
