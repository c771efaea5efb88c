package dev.nyala.chain.authorization;

import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;

/** Checks that the accounts and permissions which actions name exist. */
public final class ReferencedAccounts {
  private ReferencedAccounts() {}

  /** Also requires an authorization, or none at all if the transaction is read-only. */
  public static void check(StateReader state, Transaction transaction, boolean readOnly) {
    for (Action action : transaction.contextFreeActions()) {
      checkUnauthorized(state, action, ErrorCode.TRANSACTION, "context-free");
    }
    boolean authorized = false;
    for (Action action : transaction.actions()) {
      if (readOnly) {
        checkUnauthorized(state, action, ErrorCode.TRANSACTION, "read-only");
      } else {
        checkAction(state, action, ErrorCode.TRANSACTION);
        authorized |= !action.authorization().isEmpty();
      }
    }
    if (!authorized && !readOnly) {
      throw ErrorCode.TX_NO_AUTHS.because("no action of the transaction has an authorization");
    }
  }

  public static void checkInline(StateReader state, Action inline) {
    checkAction(state, inline, ErrorCode.ACTION_VALIDATE);
  }

  public static void checkContextFreeInline(StateReader state, Action inline) {
    checkUnauthorized(state, inline, ErrorCode.ACTION_VALIDATE, "context-free");
  }

  private static void checkAction(StateReader state, Action action, ErrorCode refusal) {
    requireAccount(state, action.account(), refusal);
    for (PermissionLevel level : action.authorization()) {
      // A missing account is reported first. It is looked up only when something is wrong, and
      // here because an empty name makes the look-up of the permission throw another error.
      if (level.actor().isEmpty() || level.permission().isEmpty()) {
        requireAccount(state, level.actor(), refusal);
      }
      if (Permissions.find(state, level) == null) {
        requireAccount(state, level.actor(), refusal);
        throw refusal.because("an action declares permission " + level + ", which does not exist");
      }
    }
  }

  private static void checkUnauthorized(
      StateReader state, Action action, ErrorCode refusal, String kind) {
    requireAccount(state, action.account(), refusal);
    if (!action.authorization().isEmpty()) {
      throw refusal.because(kind + " action " + action.name() + " may have no authorization");
    }
  }

  private static void requireAccount(StateReader state, Name name, ErrorCode refusal) {
    if (AccountMetadataRow.find(state, name) == null) {
      throw refusal.because("an action names account " + name + ", which does not exist");
    }
  }
}
