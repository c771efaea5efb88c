package dev.nyala.chain.execution.database;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.function.ObjLongConsumer;

/** The rules that a write keeps, whether to a contract's table or to its key-value store. */
public final class RowWrites {
  private RowWrites() {}

  public static void requireWritable(RunningContract contract) {
    if (contract.isReadOnly()) {
      throw ErrorCode.TABLE_OPERATION_NOT_PERMITTED.because(
          "a read-only transaction may not change a table");
    }
  }

  static void requirePayer(Name payer) {
    if (payer.isEmpty()) {
      throw ErrorCode.INVALID_TABLE_PAYER.because("a new row needs an account that pays for it");
    }
  }

  /** Bills a new size or payer. If neither changed it bills nothing, as a zero shows in traces. */
  static void rebill(
      ObjLongConsumer<Name> bill, Name oldPayer, long oldSize, Name payer, long size) {
    if (!payer.equals(oldPayer)) {
      bill.accept(oldPayer, -oldSize);
      bill.accept(payer, size);
    } else if (size != oldSize) {
      bill.accept(payer, size - oldSize);
    }
  }
}
