package dev.nyala.chain.system;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.action.NativeHandler;
import dev.nyala.chain.state.GeneratedTransactionRow;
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

/**
 * Carries out the eight native actions. Within each, the checks keep nodeos's order, since the
 * first to fail decides the error code.
 */
public final class NativeActions implements NativeHandler {
  @Override
  public boolean handles(Name contract, Name action) {
    return contract.equals(SystemNames.EOSIO) && NativeAction.exists(action);
  }

  @Override
  public void apply(ActionContext context) {
    if (context.isReadOnly()) {
      throw ErrorCode.ACTION_VALIDATE.because(
          context.action().name() + " changes state, which a read-only transaction may not");
    }
    switch (NativeAction.of(context.action())) {
      case NewAccount create -> AccountActions.create(context, create);
      case SetCode code -> ContractActions.setCode(context, code);
      case SetAbi abi -> ContractActions.setAbi(context, abi);
      case UpdateAuth update -> AccountActions.updatePermission(context, update);
      case DeleteAuth delete -> AccountActions.deletePermission(context, delete);
      case LinkAuth link -> LinkActions.link(context, link);
      case UnlinkAuth unlink -> LinkActions.unlink(context, unlink);
      case CancelDelay cancel -> cancelDelay(context, cancel);
    }
  }

  private static void cancelDelay(ActionContext context, CancelDelay cancel) {
    context.requireAuthorization(cancel.cancelingAuth().actor());
    context.cancelDeferred(Name.EMPTY, GeneratedTransactionRow.senderIdOf(cancel.trxId()));
  }
}
