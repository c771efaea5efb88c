package dev.nyala.chain.execution;

import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.RamCorrectionRow;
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
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.transaction.Transaction;
import org.jspecify.annotations.Nullable;

/** The table of transactions that wait for a later block, and the RAM that they hold. */
final class DeferredQueue {
  private DeferredQueue() {}

  /** The NET of the receipt that will retire a transaction, which is paid when it is queued. */
  static long retirementNetUsage(ChainConfig config) {
    return config.basePerTransactionNetUsage() + ChainConstants.TRANSACTION_ID_NET_USAGE;
  }

  /** Queues a user's transaction that asks for a delay. It has no sender. */
  static void delay(TransactionRun run) {
    Name payer = run.transaction.firstAuthorizer();
    UInt128 senderId = GeneratedTransactionRow.senderIdOf(run.id);
    long size = add(run.block, run.id, Name.EMPTY, senderId, payer, run.transaction);
    run.addRamUsage(payer, size);
    run.queueRamDelta = new AccountDelta(payer, size);
  }

  /** Queues a transaction, and returns the RAM that its payer is to be charged. */
  static long add(
      BlockScope block, Digest id, Name sender, UInt128 senderId, Name payer, Transaction trx) {
    WritableState state = block.state;
    if (find(state, id) != null || find(state, sender, senderId) != null) {
      // Possible before NO_DUPLICATE_DEFERRED_ID; nodeos has no error of its own for it.
      throw ErrorCode.STD.because("a deferred transaction with id " + id + " is already queued");
    }
    TimePoint due = block.time.plusSeconds(trx.delaySec());
    var row =
        new GeneratedTransactionRow(
            state.nextId(Tables.GENERATED_TRANSACTIONS),
            id,
            sender,
            senderId,
            payer,
            due,
            due.plusSeconds(block.config().deferredTrxExpirationWindow()),
            block.time,
            Bytes.wrap(trx.pack()));
    state.insert(Tables.GENERATED_TRANSACTIONS, row);
    return row.billableSize();
  }

  static @Nullable GeneratedTransactionRow find(StateReader state, Digest id) {
    return state.get(Tables.GENERATED_TRANSACTIONS, GeneratedTransactionRow.key(id));
  }

  static @Nullable GeneratedTransactionRow find(StateReader state, Name sender, UInt128 senderId) {
    return state.get(
        Tables.GENERATED_TRANSACTIONS_BY_SENDER,
        GeneratedTransactionRow.senderKey(sender, senderId));
  }

  /** Removes a transaction and refunds its payer. */
  static void retire(WritableState state, GeneratedTransactionRow row) {
    ResourceLimits.addRamUsage(state, row.payer(), -row.billableSize());
    state.remove(Tables.GENERATED_TRANSACTIONS, row);
  }

  static void clear(WritableState state) {
    for (GeneratedTransactionRow row : state.all(Tables.GENERATED_TRANSACTIONS)) {
      retire(state, row);
    }
  }

  /** Notes the RAM that a replaced transaction fails to give back before REPLACE_DEFERRED. */
  static void noteLeakedRam(WritableState state, Name payer, long bytes) {
    RamCorrectionRow owed = state.get(Tables.RAM_CORRECTIONS, RamCorrectionRow.key(payer));
    if (owed == null) {
      long id = state.nextId(Tables.RAM_CORRECTIONS);
      state.insert(Tables.RAM_CORRECTIONS, new RamCorrectionRow(id, payer, bytes));
    } else {
      state.update(Tables.RAM_CORRECTIONS, owed.withRamCorrection(owed.ramCorrection() + bytes));
    }
  }

  static void refundLeakedRam(WritableState state) {
    for (RamCorrectionRow owed : state.all(Tables.RAM_CORRECTIONS_BY_ID)) {
      long refund = Math.min(owed.ramCorrection(), ResourceLimits.ramUsage(state, owed.name()));
      ResourceLimits.addRamUsage(state, owed.name(), -refund);
      state.remove(Tables.RAM_CORRECTIONS, owed);
    }
  }
}
