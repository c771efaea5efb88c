package dev.nyala.chain.setup;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.system.Accounts;
import dev.nyala.chain.system.ContractActions;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import java.util.List;

/** The edits of an account: its code, its keys and its RAM. */
final class AccountEdits {
  private static final int MAX_NAME_LENGTH = 12;
  private static final int MAX_WEIGHT = 0xffff;

  private AccountEdits() {}

  static void setContract(ActionContext context, Edit.SetContract edit) {
    Name account = edit.account();
    createIfMissing(context, account);
    Digest running = AccountMetadataRow.require(context.state(), account).codeHash();
    edit.code()
        .filter(code -> !hashOf(code).equals(running))
        .ifPresent(
            code ->
                grantRam(context, account, ContractActions.replaceCode(context, account, code)));
    edit.abi()
        .ifPresent(
            abi ->
                grantRam(
                    context, account, ContractActions.replaceAbi(context.state(), account, abi)));
  }

  private static Digest hashOf(Bytes code) {
    return code.isEmpty() ? Digest.ZERO : Digest.of(code);
  }

  /** The accounts and waits in an authority stay, so that a contract keeps {@code eosio.code}. */
  static void setKey(ActionContext context, Edit.SetKey edit) {
    createIfMissing(context, edit.account());
    for (Name name :
        edit.permission().isEmpty()
            ? List.of(SystemNames.OWNER, SystemNames.ACTIVE)
            : List.of(edit.permission())) {
      PermissionRow permission = Permissions.require(context.state(), edit.account(), name);
      Authority old = permission.auth();
      if (old.threshold() > MAX_WEIGHT) {
        throw ErrorCode.ACTION_VALIDATE.because(
            "no key can reach the threshold of " + permission.level() + "; send updateauth");
      }
      var key = new KeyWeight(edit.key(), (int) old.threshold());
      var replaced = new Authority(old.threshold(), List.of(key), old.accounts(), old.waits());
      Permissions.modify(context.state(), permission, replaced, context.blockTime());
      grantRam(
          context,
          edit.account(),
          BillableSize.ofPermission(replaced) - BillableSize.ofPermission(old));
    }
  }

  /** Bills RAM, and lets the quota grow by as much, so that an edit costs the account nothing. */
  static void grantRam(ActionContext context, Name account, long delta) {
    WritableState state = context.state();
    ResourceLimitsRow limits = ResourceLimits.limitsOf(state, account);
    ResourceLimits.addRamUsage(state, account, delta);
    if (delta > 0 && limits.ramBytes() >= 0) {
      context.setResourceLimits(
          account, limits.ramBytes() + delta, limits.netWeight(), limits.cpuWeight());
    }
  }

  private static void createIfMissing(ActionContext context, Name account) {
    if (account.equals(SystemNames.NULL_ACCOUNT)) {
      throw ErrorCode.ACTION_VALIDATE.because(
          account + " sends the set-up, and so stays as it is; choose another account");
    }
    if (account.isEmpty() || account.length() > MAX_NAME_LENGTH) {
      throw ErrorCode.ACTION_VALIDATE.because(
          "an account's name has 1 to 12 characters, unlike '" + account + "'");
    }
    if (!context.isAccount(account)) {
      Authority owner = Authority.of(DevelopmentKeys.of(account).publicKey());
      Accounts.register(context.state(), account, context.blockTime());
      grantRam(
          context,
          account,
          Accounts.complete(
              context.state(),
              account,
              owner,
              owner.withCodeOf(account),
              context.blockTime(),
              context.operations()));
    }
  }
}
