package dev.nyala.chain.execution.database;

import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.protocol.Name;

/** The contract that uses the database. It changes when the action moves to its next receiver. */
public interface RunningContract {
  /** The account whose tables it may change. */
  Name receiver();

  /** Whether it runs in a read-only transaction. */
  boolean isReadOnly();

  /** Charges a payer for a row's RAM, or refunds it if {@code delta} is negative. */
  void billTableRam(Name payer, long delta);

  /** Where its changes are listed, if anybody wants them. */
  OperationLog operations();
}
