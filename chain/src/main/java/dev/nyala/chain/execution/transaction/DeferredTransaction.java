package dev.nyala.chain.execution.transaction;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.deferred.DeferredQueue;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes one transaction out of the deferred queue. It expires, succeeds, fails and has its sender's
 * {@code onerror} run (a soft failure), or fails and is merely billed (a hard one).
 */
public final class DeferredTransaction {
  /** Failures that depend on the node or on the block, after which the transaction stays queued. */
  private static final Set<ErrorCode> SUBJECTIVE =
      Set.of(
          ErrorCode.SUBJECTIVE_BLOCK_PRODUCTION,
          ErrorCode.BLOCK_NET_USAGE_EXCEEDED,
          ErrorCode.GREYLIST_NET_USAGE_EXCEEDED,
          ErrorCode.BLOCK_CPU_USAGE_EXCEEDED,
          ErrorCode.GREYLIST_CPU_USAGE_EXCEEDED,
          ErrorCode.DEADLINE,
          ErrorCode.LEEWAY_DEADLINE,
          ErrorCode.ACTOR_WHITELIST,
          ErrorCode.ACTOR_BLACKLIST,
          ErrorCode.CONTRACT_WHITELIST,
          ErrorCode.CONTRACT_BLACKLIST,
          ErrorCode.ACTION_BLACKLIST,
          ErrorCode.KEY_BLACKLIST,
          ErrorCode.SIG_VARIABLE_SIZE_LIMIT);

  private final TransactionEnvironment environment;
  private final BlockContext block;
  private final GeneratedTransactionRow row;
  private final CpuBudget budget;

  /** The removal from the queue, and the writes of the attempt that succeeds, if one does. */
  private final UndoSession writes;

  private DeferredTransaction(
      TransactionEnvironment environment,
      GeneratedTransactionRow row,
      CpuBudget budget,
      UndoSession writes) {
    this.environment = environment;
    this.block = environment.block();
    this.row = row;
    this.budget = budget;
    this.writes = writes;
  }

  /** If it has no effects, the transaction is still queued. */
  public static ExecutedTransaction execute(
      TransactionEnvironment environment, Digest id, CpuBudget budget) {
    UndoSession writes = environment.state().startUndoSession();
    ExecutedTransaction executed;
    try {
      GeneratedTransactionRow row = DeferredQueue.find(environment.state(), id);
      if (row == null) {
        throw ErrorCode.UNKNOWN_TRANSACTION.because("no deferred transaction has the id " + id);
      }
      executed = new DeferredTransaction(environment, row, budget, writes).retire();
    } catch (ChainException refusal) {
      executed = new ExecutedTransaction(new TransactionResult(null, refusal, 0, null), null);
    }
    if (executed.effects() == null) {
      writes.undo();
    }
    return executed;
  }

  private ExecutedTransaction retire() {
    DeferredQueue.retire(environment.state(), row, environment.operations());
    Transaction transaction = Transaction.read(new ByteReader(row.packedTrx()));
    var packed = PackedTransaction.of(transaction, List.of());
    TransactionContext deferred = newContext(packed, row.trxId(), TransactionType.DEFERRED, budget);
    if (DeferredQueue.hasLapsed(row, block)) {
      long cpu = budget instanceof CpuBudget.Billed billed ? billed.cpuMicros() : 0;
      return withoutActions(
          deferred, new ReceiptHeader(TransactionStatus.EXPIRED, cpu, 0), 0, null);
    }
    if (row.delayUntil().isAfter(block.time())) {
      throw ErrorCode.TRANSACTION.because(
          "deferred transaction " + row.trxId() + " is not due before " + row.delayUntil());
    }
    ChainException error = attempt(deferred, () -> checkAndRun(deferred));
    if (error == null) {
      return succeeded(deferred, TransactionStatus.EXECUTED, null);
    }
    environment.operations().add(new Operation.DeferredFailed());
    if (isSubjective(error)) {
      return new ExecutedTransaction(deferred.result(null, null, null), null);
    }
    return row.sender().isEmpty() ? hardFailure(deferred, deferred, null) : runOnerror(deferred);
  }

  private void checkAndRun(TransactionContext deferred) {
    TransactionMetadata metadata = deferred.running().metadata();
    // Only one that was sent before NO_DUPLICATE_DEFERRED_ID has an expiration. The extensions of
    // the others were checked when they were sent.
    if (metadata.transaction().expiration().seconds() != 0) {
      TransactionRule.HAS_NO_EXTENSIONS.check(metadata, block, environment.state());
    }
    deferred.openBill(0);
    TransactionRule.PASSES_ACTOR_LISTS.check(metadata, block, environment.state());
    deferred.dispatcher().executeAll(List.of(), metadata.transaction().actions());
  }

  private ExecutedTransaction runOnerror(TransactionContext deferred) {
    Bytes data =
        new ByteWriter().writeUint128(row.senderId()).writeBytes(row.packedTrx()).toBytes();
    PackedTransaction onerror = block.implicitTransaction(row.sender(), SystemNames.ONERROR, data);
    CpuBudget rest =
        budget instanceof CpuBudget.Measured measured
            ? measured.after(deferred.running().timer())
            : budget;
    TransactionContext handler = newContext(onerror, onerror.id(), TransactionType.IMPLICIT, rest);
    environment.operations().add(new Operation.OnerrorStarted(onerror));
    Action action = onerror.transaction().actions().getFirst();
    ChainException error =
        attempt(
            handler,
            () -> {
              handler.openBill(0);
              handler.dispatcher().executeOn(row.sender(), action);
            });
    TransactionTrace failedDeferred = deferred.result(null, null, null).trace();
    if (error == null) {
      return succeeded(handler, TransactionStatus.SOFT_FAIL, failedDeferred);
    }
    return isSubjective(error)
        ? new ExecutedTransaction(handler.result(null, null, failedDeferred), null)
        : hardFailure(deferred, handler, failedDeferred);
  }

  /** It is never trusted: whether it fails is found out only by making every check. */
  private TransactionContext newContext(
      PackedTransaction packed, Digest id, TransactionType type, CpuBudget cpu) {
    var metadata =
        new TransactionMetadata(
            packed,
            id,
            type,
            row.published(),
            environment.policy().forDeferredFrom(row.sender()),
            /* trusted= */ false,
            block.options().traces());
    return new TransactionContext(environment, metadata, cpu);
  }

  /** Returns why it failed, or null. */
  private static @Nullable ChainException attempt(TransactionContext context, Runnable steps) {
    UndoSession attempted = context.attempt(steps);
    if (attempted != null) {
      attempted.squash();
      return null;
    }
    ChainException error = requireNonNull(context.error());
    if (error.isKindOf(ErrorCode.DISALLOWED_TRANSACTION_EXTENSIONS_BAD_BLOCK)
        || error.isKindOf(ErrorCode.PROTOCOL_FEATURE_BAD_BLOCK)) {
      throw error; // These make the block invalid, whatever its receipt says.
    }
    return error;
  }

  private boolean isSubjective(ChainException error) {
    return SUBJECTIVE.contains(error.errorCode())
        || (block.isSpeculative() && error.errorCode() == ErrorCode.TX_CPU_USAGE_EXCEEDED);
  }

  private ExecutedTransaction succeeded(
      TransactionContext context,
      TransactionStatus status,
      @Nullable TransactionTrace failedDeferred) {
    ReceiptHeader header = context.receipt(status);
    TransactionResult result = context.result(header, refund(), failedDeferred);
    var receipt = new TransactionReceipt.Deferred(header, row.trxId());
    return new ExecutedTransaction(result, context.effects(writes, receipt, result.trace()));
  }

  /** The deferred transaction's payers are billed, even if it was the handler that failed last. */
  private ExecutedTransaction hardFailure(
      TransactionContext deferred,
      TransactionContext last,
      @Nullable TransactionTrace failedDeferred) {
    long cpu = deferred.running().bill().settleFailure(last.running().timer().stop());
    environment.operations().bandwidthCharged(deferred.running().bill().payers());
    var header = new ReceiptHeader(TransactionStatus.HARD_FAIL, cpu, 0);
    return withoutActions(last, header, cpu, failedDeferred);
  }

  /** For a transaction that leaves the queue with a receipt, though none of its actions stays. */
  private ExecutedTransaction withoutActions(
      TransactionContext context,
      ReceiptHeader header,
      long chargedCpuMicros,
      @Nullable TransactionTrace failedDeferred) {
    TransactionResult result = context.result(header, refund(), failedDeferred);
    var receipt = new TransactionReceipt.Deferred(header, row.trxId());
    var effects =
        new TransactionEffects(
            writes,
            receipt,
            chargedCpuMicros,
            0,
            List.of(),
            ProposedValidators.NONE,
            result.trace(),
            environment.operations().operations());
    return new ExecutedTransaction(result, effects);
  }

  private AccountDelta refund() {
    return new AccountDelta(row.payer(), -row.billableSize());
  }
}
