package dev.nyala.chain.system;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.CodeRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.action.SetCode;

/** {@code setcode} and {@code setabi}. */
public final class ContractActions {
  private ContractActions() {}

  static void setCode(ActionContext context, SetCode set) {
    context.requireAuthorization(set.account());
    checkVm(set);
    long delta = replaceCode(context, set.account(), set.code());
    boolean isFirst = delta == set.code().size() * BillableSize.CODE_MULTIPLIER;
    RamCause cause = isFirst || set.code().isEmpty() ? RamCause.CODE : RamCause.CODE_REPLACED;
    billChange(context, set.account(), delta, cause);
  }

  /** Returns the RAM to bill to the account. */
  public static long replaceCode(ActionContext context, Name name, Bytes code) {
    WritableState state = context.state();
    Digest hash = Digest.ZERO;
    if (!code.isEmpty()) {
      hash = Digest.of(code);
      context.contracts().validate(context, code);
    }
    AccountMetadataRow account = AccountMetadataRow.require(state, name);
    if (account.codeHash().equals(hash)) {
      throw ErrorCode.SET_EXACT_CODE.because(
          "'"
              + name
              + (account.hasCode() ? "' runs this very code already" : "' has no code to remove"));
    }
    long oldSize = account.hasCode() ? release(state, account) : 0;
    if (!code.isEmpty()) {
      retain(state, hash, code, context.block().number());
    }
    state.update(Tables.ACCOUNT_METADATA, account.afterSetCode(hash, context.blockTime()));
    return (code.size() - oldSize) * BillableSize.CODE_MULTIPLIER;
  }

  static void setAbi(ActionContext context, SetAbi set) {
    context.requireAuthorization(set.account());
    long delta = replaceAbi(context.state(), set.account(), set.abi());
    boolean isFirst = delta == set.abi().size();
    RamCause cause = isFirst || set.abi().isEmpty() ? RamCause.ABI : RamCause.ABI_REPLACED;
    billChange(context, set.account(), delta, cause);
  }

  /** Returns the RAM to bill to the account. */
  public static long replaceAbi(WritableState state, Name name, Bytes abi) {
    AccountRow account = Accounts.require(state, name);
    state.update(Tables.ACCOUNTS, account.withAbi(abi));
    state.update(Tables.ACCOUNT_METADATA, AccountMetadataRow.require(state, name).afterSetAbi());
    return (long) abi.size() - account.abi().size();
  }

  private static void checkVm(SetCode set) {
    if (set.vmtype() != 0) {
      throw ErrorCode.INVALID_CONTRACT_VM_TYPE.because("vmtype is always 0, not " + set.vmtype());
    }
    if (set.vmversion() != 0) {
      throw ErrorCode.INVALID_CONTRACT_VM_VERSION.because(
          "vmversion is always 0, not " + set.vmversion());
    }
  }

  /** Drops one use of some code, and the code with its last use. Returns its size. */
  private static long release(WritableState state, AccountMetadataRow account) {
    CodeRow inherited = state.get(Tables.CODE, CodeRow.inheritedKey(account));
    if (inherited != null) {
      return inherited.code().size();
    }
    CodeRow row = state.require(Tables.CODE, CodeRow.key(account.codeHash()));
    if (row.codeRefCount() == 1) {
      state.remove(Tables.CODE, row);
    } else {
      state.update(Tables.CODE, row.withCodeRefCount(row.codeRefCount() - 1));
    }
    return row.code().size();
  }

  private static void retain(WritableState state, Digest hash, Bytes code, long blockNum) {
    CodeRow row = state.get(Tables.CODE, CodeRow.key(hash));
    if (row == null) {
      state.insert(
          Tables.CODE, new CodeRow(state.nextId(Tables.CODE), hash, code, 1, blockNum, 0, 0));
    } else {
      state.update(Tables.CODE, row.withCodeRefCount(row.codeRefCount() + 1));
    }
  }

  /** No change is not billed at all: a bill of zero would show in the action's trace. */
  private static void billChange(ActionContext context, Name account, long delta, RamCause cause) {
    if (delta != 0) {
      context.billRam(account, delta, cause, new RamSubject.Account(account));
    }
  }
}
