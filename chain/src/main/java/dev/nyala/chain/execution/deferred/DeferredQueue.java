package dev.nyala.chain.execution.deferred;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.operation.RamCause;
import dev.nyala.chain.execution.operation.RamSubject;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.Transaction;
import org.jspecify.annotations.Nullable;

/** The table of transactions that wait for a later block. nodeos calls them generated. */
public final class DeferredQueue {
  private DeferredQueue() {}

  /** The NET of the receipt that will retire a transaction, which is paid when it is queued. */
  public static long retirementNetUsage(ChainConfig config) {
    return config.basePerTransactionNetUsage() + ChainConstants.TRANSACTION_ID_NET_USAGE;
  }

  /** Queues a transaction, and returns its row. Charging its payer is left to the caller. */
  public static GeneratedTransactionRow add(
      WritableState state,
      TimePoint now,
      Digest id,
      Name sender,
      UInt128 senderId,
      Name payer,
      Transaction transaction) {
    if (find(state, id) != null || find(state, sender, senderId) != null) {
      // Possible before NO_DUPLICATE_DEFERRED_ID; nodeos has no error of its own for it.
      throw ErrorCode.STD.because("a deferred transaction with id " + id + " is already queued");
    }
    TimePoint due = now.plusSeconds(transaction.delaySec());
    long window = GlobalPropertyRow.of(state).configuration().deferredTrxExpirationWindow();
    var row =
        new GeneratedTransactionRow(
            state.nextId(Tables.GENERATED_TRANSACTIONS),
            id,
            sender,
            senderId,
            payer,
            due,
            due.plusSeconds(window),
            now,
            Bytes.wrap(transaction.pack()));
    state.insert(Tables.GENERATED_TRANSACTIONS, row);
    return row;
  }

  public static @Nullable GeneratedTransactionRow find(StateReader state, Digest id) {
    return state.get(Tables.GENERATED_TRANSACTIONS, GeneratedTransactionRow.key(id));
  }

  public static @Nullable GeneratedTransactionRow find(
      StateReader state, Name sender, UInt128 senderId) {
    return state.get(
        Tables.GENERATED_TRANSACTIONS_BY_SENDER,
        GeneratedTransactionRow.senderKey(sender, senderId));
  }

  /** Whether all that a block can do with this transaction is to mark it expired. */
  public static boolean hasLapsed(GeneratedTransactionRow row, BlockContext block) {
    return block.has(Feature.DISABLE_DEFERRED_TRXS_STAGE_1)
        || row.expiration().isBefore(block.time());
  }

  /** Removes a transaction and refunds its payer. */
  public static void retire(
      WritableState state, GeneratedTransactionRow row, OperationLog operations) {
    ResourceLimits.addRamUsage(state, row.payer(), -row.billableSize());
    operations.ramChanged(
        RamCause.DEFERRED_RETIRED, new RamSubject.Id(row.id()), row.payer(), -row.billableSize());
    state.remove(Tables.GENERATED_TRANSACTIONS, row);
  }

  public static void retireAll(WritableState state, OperationLog operations) {
    for (GeneratedTransactionRow row : state.all(Tables.GENERATED_TRANSACTIONS)) {
      retire(state, row, operations);
    }
  }
}
