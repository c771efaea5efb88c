package dev.nyala.chain.setup;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.action.NativeHandler;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;

/** The native actions of a development chain: the {@code ordinary} ones, and an {@link Edit}. */
public record SetupActions(NativeHandler ordinary) implements NativeHandler {
  @Override
  public boolean handles(Name contract, Name action) {
    return (contract.equals(SystemNames.NULL_ACCOUNT) && action.equals(Edit.ACTION))
        || ordinary.handles(contract, action);
  }

  @Override
  public void apply(ActionContext context) {
    if (!context.receiver().equals(SystemNames.NULL_ACCOUNT)) {
      ordinary.apply(context);
      return;
    }
    context.requireAuthorization(SystemNames.NULL_ACCOUNT);
    if (context.isReadOnly()) {
      throw ErrorCode.ACTION_VALIDATE.because("a read-only transaction may not change state");
    }
    switch (Edit.read(new ByteReader(context.action().data()))) {
      case Edit.SetRow edit -> new RowEdits(context, edit.place().code()).set(edit);
      case Edit.DeleteRow(var place) -> new RowEdits(context, place.code()).delete(place);
      case Edit.SetBalance edit -> BalanceEdits.set(context, edit);
      case Edit.SetContract edit -> AccountEdits.setContract(context, edit);
      case Edit.SetKey edit -> AccountEdits.setKey(context, edit);
    }
  }
}
