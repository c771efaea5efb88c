package dev.nyala.chain.authorization;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.action.CancelDelay;
import dev.nyala.protocol.action.DeleteAuth;
import dev.nyala.protocol.action.LinkAuth;
import dev.nyala.protocol.action.NativeAction;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.action.SetCode;
import dev.nyala.protocol.action.UnlinkAuth;
import dev.nyala.protocol.action.UpdateAuth;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;

/** Checks that the permissions which an action declares are high enough for that action. */
record MinimumPermissions(StateReader state, FeatureSet features) {
  /** Checks one declaration of an ordinary action. */
  void check(Action action, PermissionLevel declared) {
    Name minimum =
        PermissionLinks.minimumPermission(state, declared.actor(), action.account(), action.name());
    if (!minimum.equals(SystemNames.ANY_PERMISSION)) {
      requireCovers(declared, Permissions.require(state, declared.actor(), minimum));
    }
  }

  /**
   * Checks an action that {@link NativeAction#managesAuthority}, which has its own rules.
   *
   * @return the delay in microseconds with which the action counts as having waited, if any
   */
  long checkNative(Action action) {
    NativeAction arguments = NativeAction.of(action);
    if (action.authorization().size() != 1) {
      throw ErrorCode.IRRELEVANT_AUTH.because(
          action.name() + " must declare exactly one authorization");
    }
    PermissionLevel declared = action.authorization().getFirst();
    switch (arguments) {
      case UpdateAuth update -> checkUpdate(update, declared);
      case DeleteAuth delete -> checkDelete(delete, declared);
      case LinkAuth link -> checkLink(link, declared);
      case UnlinkAuth unlink -> checkUnlink(unlink, declared);
      case CancelDelay cancel -> {
        return checkCancel(cancel, declared);
      }
      case NewAccount _, SetCode _, SetAbi _ ->
          throw new IllegalArgumentException(
              action.name() + " is authorized like any other action");
    }
    return Long.MIN_VALUE;
  }

  private void checkUpdate(UpdateAuth update, PermissionLevel declared) {
    requireActor(declared, update.account());
    PermissionRow existing = Permissions.find(state, update.account(), update.permission());
    requireCovers(
        declared,
        existing != null
            ? existing
            : Permissions.require(state, update.account(), update.parent()));
  }

  private void checkDelete(DeleteAuth delete, PermissionLevel declared) {
    requireActor(declared, delete.account());
    requireCovers(declared, Permissions.require(state, delete.account(), delete.permission()));
  }

  private void checkLink(LinkAuth link, PermissionLevel declared) {
    requireActor(declared, link.account());
    // Before the fix, the names of these actions were unlinkable in every contract.
    if (NativeAction.managesAuthority(link.type())
        && (link.code().equals(SystemNames.EOSIO)
            || !features.has(Feature.FIX_LINKAUTH_RESTRICTION))) {
      throw ErrorCode.ACTION_VALIDATE.because(
          link.code() + "::" + link.type() + " cannot be linked to a permission");
    }
    requireCoversLinked(
        declared,
        PermissionLinks.minimumPermission(state, link.account(), link.code(), link.type()));
  }

  private void checkUnlink(UnlinkAuth unlink, PermissionLevel declared) {
    requireActor(declared, unlink.account());
    Name linked =
        PermissionLinks.linkedPermission(state, unlink.account(), unlink.code(), unlink.type());
    if (linked == null) {
      throw ErrorCode.TRANSACTION.because(
          "'" + unlink.account() + "' has no link for " + unlink.code() + "::" + unlink.type());
    }
    requireCoversLinked(declared, linked);
  }

  /** Whoever could send a transaction with its delay may cancel it without waiting as long. */
  private long checkCancel(CancelDelay cancel, PermissionLevel declared) {
    PermissionRow held = Permissions.require(state, declared);
    requireCovers(held, Permissions.require(state, cancel.cancelingAuth()));
    GeneratedTransactionRow delayed =
        state.get(Tables.GENERATED_TRANSACTIONS, GeneratedTransactionRow.key(cancel.trxId()));
    if (delayed == null || !delayed.sender().isEmpty()) {
      throw ErrorCode.TX_NOT_FOUND.because("no delayed transaction has id " + cancel.trxId());
    }
    for (Action action : Transaction.read(new ByteReader(delayed.packedTrx())).actions()) {
      if (action.authorization().contains(cancel.cancelingAuth())) {
        return delayed.delayUntil().micros() - delayed.published().micros();
      }
    }
    throw ErrorCode.ACTION_VALIDATE.because(
        "transaction " + cancel.trxId() + " does not declare " + cancel.cancelingAuth());
  }

  private static void requireActor(PermissionLevel declared, Name account) {
    if (!declared.actor().equals(account)) {
      throw ErrorCode.IRRELEVANT_AUTH.because(
          "only '" + account + "' can change its permissions and links, not " + declared);
    }
  }

  private void requireCoversLinked(PermissionLevel declared, Name linked) {
    if (!linked.equals(SystemNames.ANY_PERMISSION)) {
      PermissionRow held = Permissions.require(state, declared);
      requireCovers(held, Permissions.require(state, declared.actor(), linked));
    }
  }

  /** For a permission that the declaring account owns. */
  private void requireCovers(PermissionLevel declared, PermissionRow needed) {
    if (!declared.permission().equals(needed.name())) {
      requireCovers(Permissions.require(state, declared), needed);
    }
  }

  private void requireCovers(PermissionRow held, PermissionRow needed) {
    if (!Permissions.covers(state, held, needed)) {
      throw ErrorCode.IRRELEVANT_AUTH.because(
          "the action declares " + held.level() + " but needs at least " + needed.level());
    }
  }
}
