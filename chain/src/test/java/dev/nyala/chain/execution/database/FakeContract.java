package dev.nyala.chain.execution.database;

import static dev.nyala.chain.TestState.ALICE;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.AccountDelta;
import java.util.ArrayList;
import java.util.List;

/** Stands for the running contract, and lists the RAM that it is asked to bill. */
public final class FakeContract implements RunningContract {
  Name receiver = ALICE;
  boolean readOnly;
  OperationLog operations = OperationLog.OFF;

  private final List<AccountDelta> bills = new ArrayList<>();

  public static ContractBuffer buffer(String text) {
    return buffer(Bytes.ofUtf8(text));
  }

  public static ContractBuffer buffer(Bytes bytes) {
    return new ContractBuffer() {
      @Override
      public int length() {
        return bytes.size();
      }

      @Override
      public Bytes toBytes() {
        return Bytes.copyOf(bytes.toArray());
      }

      @Override
      public void copyTo(byte[] target) {
        bytes.copyTo(0, target, 0, bytes.size());
      }
    };
  }

  /** The bills since the last call, such as "alice 112". */
  @CanIgnoreReturnValue
  List<String> takeBills() {
    List<String> taken = bills.stream().map(bill -> bill.account() + " " + bill.delta()).toList();
    bills.clear();
    return taken;
  }

  /** The sum of the bills that have not been taken. */
  long totalBilled() {
    return bills.stream().mapToLong(AccountDelta::delta).sum();
  }

  @Override
  public Name receiver() {
    return receiver;
  }

  @Override
  public OperationLog operations() {
    return operations;
  }

  @Override
  public boolean isReadOnly() {
    return readOnly;
  }

  @Override
  public void billTableRam(Name payer, long delta) {
    bills.add(new AccountDelta(payer, delta));
  }
}
