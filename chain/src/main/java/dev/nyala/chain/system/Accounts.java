package dev.nyala.chain.system;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;

/** Creates accounts, and finds the rows that native actions change. */
public final class Accounts {
  private Accounts() {}

  /** The first half of creating an account. After it, its authorities may name the account. */
  public static void register(WritableState state, Name name, TimePoint now) {
    long id = state.nextId(Tables.ACCOUNTS);
    state.insert(Tables.ACCOUNTS, new AccountRow(id, name, BlockTimestamp.of(now), Bytes.EMPTY));
    state.insert(Tables.ACCOUNT_METADATA, AccountMetadataRow.ofNewAccount(name));
  }

  /**
   * The second half: gives the account its owner and active permissions and its resource rows.
   *
   * @return the RAM to bill to it
   */
  public static long complete(
      WritableState state,
      Name account,
      Authority owner,
      Authority active,
      TimePoint now,
      OperationLog operations) {
    Permissions.create(state, account, /* name= */ SystemNames.OWNER, Name.EMPTY, owner, now);
    operations.permissionChanged(account, SystemNames.OWNER, null);
    Permissions.create(
        state,
        account,
        /* name= */ SystemNames.ACTIVE,
        /* parent= */ SystemNames.OWNER,
        active,
        now);
    operations.permissionChanged(account, SystemNames.ACTIVE, null);
    ResourceLimits.createAccount(state, account);
    operations.add(new Operation.AccountOpened(account));
    return BillableSize.ACCOUNT
        + BillableSize.ofPermission(owner)
        + BillableSize.ofPermission(active);
  }

  /** nodeos has no error code for this, since an action's authorizers are known to exist. */
  static AccountRow require(StateReader state, Name name) {
    AccountRow row = AccountRow.find(state, name);
    if (row == null) {
      throw ErrorCode.STD.because("account '" + name + "' does not exist");
    }
    return row;
  }
}
