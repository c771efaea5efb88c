package dev.nyala.chain.system;

import dev.nyala.chain.authorization.PermissionLinks;
import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.action.DeleteAuth;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.action.UpdateAuth;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import java.util.Iterator;

/** {@code newaccount}, {@code updateauth} and {@code deleteauth}. */
final class AccountActions {
  private static final int MAX_NAME_LENGTH = 12;

  private AccountActions() {}

  static void create(ActionContext context, NewAccount create) {
    WritableState state = context.state();
    Name name = create.name();
    context.requireAuthorization(create.creator());
    requireValid(create.owner(), SystemNames.OWNER);
    requireValid(create.active(), SystemNames.ACTIVE);
    if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
      throw invalid("an account's name has 1 to 12 characters, unlike '" + name + "'");
    }
    if (!AccountMetadataRow.require(state, create.creator()).isPrivileged()
        && SystemNames.isReserved(name)) {
      throw invalid("only a privileged account can create '" + name + "': it starts with 'eosio.'");
    }
    if (context.isAccount(name)) {
      throw ErrorCode.ACCOUNT_NAME_EXISTS.because("account '" + name + "' exists already");
    }
    Accounts.register(state, name, context.blockTime());
    checkAccountsAndKeys(context, create.owner());
    checkAccountsAndKeys(context, create.active());
    long size =
        Accounts.complete(
            state,
            name,
            create.owner(),
            create.active(),
            context.blockTime(),
            context.operations());
    context.billRam(name, size, RamCause.ACCOUNT, new RamSubject.Account(name));
  }

  static void updatePermission(ActionContext context, UpdateAuth update) {
    WritableState state = context.state();
    Name account = update.account();
    context.requireAuthorization(account);
    checkName(update);
    Accounts.require(state, account);
    requireValid(update.auth(), update.permission());
    checkParent(update);
    checkWaits(update.auth(), context.config().maxTransactionDelay());
    checkAccountsAndKeys(context, update.auth());

    PermissionRow existing = Permissions.find(state, account, update.permission());
    if (!update.parent().isEmpty()) {
      Permissions.require(state, account, update.parent());
    }
    long size = BillableSize.ofPermission(update.auth());
    if (existing == null) {
      long id =
          Permissions.create(
              state,
              account,
              update.permission(),
              update.parent(),
              update.auth(),
              context.blockTime());
      context.operations().permissionChanged(account, update.permission(), null);
      context.billRam(account, size, RamCause.PERMISSION, new RamSubject.Id(id));
    } else if (existing.parent().equals(update.parent())) {
      Permissions.modify(state, existing, update.auth(), context.blockTime());
      context.operations().permissionChanged(account, update.permission(), existing);
      long growth = size - BillableSize.ofPermission(existing.auth());
      context.billRam(
          account, growth, RamCause.PERMISSION_RESIZED, new RamSubject.Id(existing.id()));
    } else {
      throw invalid(
          "the parent of "
              + existing.level()
              + " stays '"
              + existing.parent()
              + "'; to move it, delete it and create it anew");
    }
  }

  static void deletePermission(ActionContext context, DeleteAuth delete) {
    WritableState state = context.state();
    Name name = delete.permission();
    context.requireAuthorization(delete.account());
    if (name.equals(SystemNames.ACTIVE) || name.equals(SystemNames.OWNER)) {
      throw invalid("every account keeps its '" + name + "' permission");
    }
    Iterator<PermissionLinkRow> links =
        PermissionLinks.requiring(state, delete.account(), name).iterator();
    if (links.hasNext()) {
      PermissionLinkRow link = links.next();
      throw invalid(
          "'"
              + name
              + "' is linked to "
              + link.code()
              + "::"
              + link.messageType()
              + "; unlink it first");
    }
    PermissionRow permission = Permissions.require(state, delete.account(), name);
    Permissions.remove(state, permission);
    context.operations().permissionChanged(delete.account(), name, permission);
    long size = BillableSize.ofPermission(permission.auth());
    context.billRam(
        delete.account(), -size, RamCause.PERMISSION, new RamSubject.Id(permission.id()));
  }

  private static void checkName(UpdateAuth update) {
    if (update.permission().isEmpty() || SystemNames.isReserved(update.permission())) {
      throw invalid(
          "a permission's name is not empty and does not start with 'eosio.', unlike '"
              + update.permission()
              + "'");
    }
    if (update.permission().equals(update.parent())) {
      throw invalid("'" + update.permission() + "' cannot be its own parent");
    }
  }

  private static void checkParent(UpdateAuth update) {
    if (update.permission().equals(SystemNames.ACTIVE)
        && !update.parent().equals(SystemNames.OWNER)) {
      throw invalid("the parent of 'active' is always 'owner'");
    }
    if (update.permission().equals(SystemNames.OWNER) != update.parent().isEmpty()) {
      throw invalid("'owner' has no parent, and every other permission has one");
    }
  }

  private static void checkWaits(Authority authority, long maxDelaySec) {
    if (!authority.waits().isEmpty() && authority.waits().getLast().waitSec() > maxDelaySec) {
      throw invalid("no wait can be longer than max_transaction_delay, " + maxDelaySec + " s");
    }
  }

  private static void requireValid(Authority authority, Name permission) {
    if (!authority.isValid()) {
      throw invalid(
          "the authority of '"
              + permission
              + "' needs a threshold above zero that its weights can reach, and its keys, accounts"
              + " and waits each sorted, without repeats or a wait of zero");
    }
  }

  /** Checks that what an authority names exists, and that this producer accepts its keys. */
  private static void checkAccountsAndKeys(ActionContext context, Authority authority) {
    for (PermissionLevelWeight account : authority.accounts()) {
      PermissionLevel level = account.permission();
      if (!context.isAccount(level.actor())) {
        throw invalid("the authority names account '" + level.actor() + "', which does not exist");
      }
      if (!alwaysExists(level.permission()) && Permissions.find(context.state(), level) == null) {
        throw invalid("the authority names permission " + level + ", which does not exist");
      }
    }
    for (KeyWeight key : authority.keys()) {
      context.policy().checkKey(key.key());
    }
  }

  private static boolean alwaysExists(Name permission) {
    return permission.equals(SystemNames.OWNER)
        || permission.equals(SystemNames.ACTIVE)
        || permission.equals(SystemNames.CODE_PERMISSION);
  }

  private static ChainException invalid(String detail) {
    return ErrorCode.ACTION_VALIDATE.because(detail);
  }
}
