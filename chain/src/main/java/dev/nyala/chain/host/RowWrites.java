package dev.nyala.chain.host;

import dev.nyala.chain.execution.ActionContext;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;

/** The rules that a write keeps, whether to a contract's table or to its key-value store. */
final class RowWrites {
  private RowWrites() {}

  static void requireWritable(ActionContext context) {
    if (context.isReadOnly()) {
      throw ErrorCode.TABLE_OPERATION_NOT_PERMITTED.because(
          "a read-only transaction may not change a table");
    }
  }

  static void requirePayer(Name payer) {
    if (payer.isEmpty()) {
      throw ErrorCode.INVALID_TABLE_PAYER.because("a new row needs an account that pays for it");
    }
  }

  /** Bills a change of a row's size or payer. A bill of zero would show in the action's trace. */
  static void rebill(ActionContext context, Name oldPayer, long oldSize, Name payer, long size) {
    if (!payer.equals(oldPayer)) {
      context.billTableRam(oldPayer, -oldSize);
      context.billTableRam(payer, size);
    } else if (size != oldSize) {
      context.billTableRam(payer, size - oldSize);
    }
  }
}
