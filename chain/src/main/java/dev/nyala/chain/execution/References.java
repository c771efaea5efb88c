package dev.nyala.chain.execution;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;

/** Checks that the accounts and permissions which actions name exist. */
final class References {
  private References() {}

  static boolean isAccount(StateReader state, Name name) {
    return AccountMetadataRow.find(state, name) != null;
  }

  /** Also requires an authorization, or none at all if the transaction is read-only. */
  static void check(StateReader state, Transaction transaction, boolean readOnly) {
    for (Action action : transaction.contextFreeActions()) {
      checkUnauthorized(state, action, ErrorCode.TRANSACTION, "context-free");
    }
    boolean authorized = false;
    for (Action action : transaction.actions()) {
      if (readOnly) {
        checkUnauthorized(state, action, ErrorCode.TRANSACTION, "read-only");
      } else {
        check(state, action, ErrorCode.TRANSACTION);
        authorized |= !action.authorization().isEmpty();
      }
    }
    if (!authorized && !readOnly) {
      throw ErrorCode.TX_NO_AUTHS.because("no action of the transaction has an authorization");
    }
  }

  static void check(StateReader state, Action action, ErrorCode refusal) {
    requireAccount(state, action.account(), refusal);
    for (PermissionLevel level : action.authorization()) {
      if (level.actor().isEmpty() || level.permission().isEmpty()) {
        // The look-up below would blame the permission.
        requireAccount(state, level.actor(), refusal);
      }
      if (Permissions.find(state, level) == null) {
        requireAccount(state, level.actor(), refusal);
        throw refusal.because("an action declares permission " + level + ", which does not exist");
      }
    }
  }

  static void checkUnauthorized(StateReader state, Action action, ErrorCode refusal, String kind) {
    requireAccount(state, action.account(), refusal);
    if (!action.authorization().isEmpty()) {
      throw refusal.because(kind + " action " + action.name() + " may have no authorization");
    }
  }

  private static void requireAccount(StateReader state, Name name, ErrorCode refusal) {
    if (!isAccount(state, name)) {
      throw refusal.because("an action names account " + name + ", which does not exist");
    }
  }
}
