package dev.nyala.chain.execution;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.feature.Feature;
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
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Takes one transaction out of the deferred queue. It expires, succeeds, fails and has its sender's
 * {@code onerror} run (a soft failure), or fails and is merely billed (a hard one).
 */
final class DeferredRun {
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

  private final BlockScope block;
  private final GeneratedTransactionRow row;
  private final Terms terms;
  private final AccountDelta refund;

  private DeferredRun(BlockScope block, GeneratedTransactionRow row, CpuBudget budget) {
    this.block = block;
    this.row = row;
    ProducerPolicy policy = block.policy().forDeferredFrom(row.sender());
    this.terms = new Terms(Role.DEFERRED, policy, budget, block.options.traces());
    this.refund = new AccountDelta(row.payer(), -row.billableSize());
  }

  /** A result without a receipt has left the queue as it was. */
  static TransactionResult run(BlockScope block, Digest id, CpuBudget budget) {
    UndoSession session = block.state.startUndoSession();
    TransactionResult result;
    try {
      GeneratedTransactionRow row = DeferredQueue.find(block.state, id);
      if (row == null) {
        throw ErrorCode.UNKNOWN_TRANSACTION.because("no deferred transaction has the id " + id);
      }
      result = new DeferredRun(block, row, budget).retire();
    } catch (ChainException refusal) {
      result = new TransactionResult(null, refusal, 0, null);
    }
    if (result.receipt() == null) {
      session.undo();
    } else {
      session.squash();
      block.record(new TransactionReceipt.Deferred(result.receipt(), id), result.trace());
    }
    return result;
  }

  /** Whether all that a block can do with this transaction is to mark it expired. */
  static boolean hasLapsed(BlockScope block, GeneratedTransactionRow row) {
    return block.features.has(Feature.DISABLE_DEFERRED_TRXS_STAGE_1)
        || row.expiration().isBefore(block.time);
  }

  private TransactionResult retire() {
    DeferredQueue.retire(block.state, row);
    Transaction transaction = Transaction.read(new ByteReader(row.packedTrx()));
    var run =
        new TransactionRun(block, PackedTransaction.of(transaction, List.of()), row.trxId(), terms);
    if (hasLapsed(block, row)) {
      run.undo();
      long cpu = terms.budget() instanceof CpuBudget.Billed billed ? billed.cpuMicros() : 0;
      return conclude(run, new ReceiptHeader(TransactionStatus.EXPIRED, cpu, 0), null);
    }
    if (row.delayUntil().isAfter(block.time)) {
      run.undo();
      throw ErrorCode.TRANSACTION.because(
          "deferred transaction " + row.trxId() + " is not due before " + row.delayUntil());
    }
    attempt(run, () -> execute(run));
    if (run.error == null) {
      run.commit();
      return conclude(run, run.receipt(TransactionStatus.EXECUTED), null);
    }
    if (row.sender().isEmpty() || isSubjective(run.error)) {
      return fail(run, run, null);
    }
    return handleError(run);
  }

  private void execute(TransactionRun run) {
    // An expiration marks one that was queued before its extensions were checked at sending.
    if (run.transaction.expiration().seconds() != 0) {
      TransactionRule.HAS_NO_EXTENSIONS.check(run.transaction, run);
    }
    run.open(0);
    TransactionRule.PASSES_ACTOR_LISTS.check(run.transaction, run);
    run.runOrdinaryActions();
  }

  private TransactionResult handleError(TransactionRun failed) {
    Bytes data =
        new ByteWriter().writeUint128(row.senderId()).writeBytes(row.packedTrx()).toBytes();
    PackedTransaction onerror = block.implicit(row.sender(), SystemNames.ONERROR, data);
    CpuBudget budget =
        terms.budget() instanceof CpuBudget.Measured measured
            ? measured.continuing(failed.stopwatch)
            : terms.budget();
    var handlerTerms = new Terms(Role.IMPLICIT, terms.policy(), budget, terms.traced());
    var handler = new TransactionRun(block, onerror, onerror.id(), handlerTerms);
    attempt(
        handler,
        () -> {
          handler.open(0);
          handler.runOn(row.sender());
        });
    if (handler.error != null) {
      return fail(failed, handler, failed);
    }
    handler.commit();
    return conclude(handler, handler.receipt(TransactionStatus.SOFT_FAIL), failed);
  }

  private void attempt(TransactionRun run, Runnable body) {
    run.published = row.published();
    try {
      body.run();
      run.settle();
    } catch (ChainException refusal) {
      if (refusal.isKindOf(ErrorCode.DISALLOWED_TRANSACTION_EXTENSIONS_BAD_BLOCK)
          || refusal.isKindOf(ErrorCode.PROTOCOL_FEATURE_BAD_BLOCK)) {
        run.undo();
        throw refusal; // These condemn the block, whatever its receipt says.
      }
      run.fail(refusal);
    }
  }

  /** The deferred transaction's payers are billed, even if it was the handler that failed last. */
  private TransactionResult fail(
      TransactionRun deferred, TransactionRun last, @Nullable TransactionRun cause) {
    if (isSubjective(requireNonNull(last.error))) {
      return conclude(last, null, cause);
    }
    long cpu = deferred.bill.settleFailure(last.elapsedMicros);
    return conclude(last, new ReceiptHeader(TransactionStatus.HARD_FAIL, cpu, 0), cause);
  }

  private boolean isSubjective(ChainException error) {
    return SUBJECTIVE.contains(error.errorCode())
        || (block.isSpeculative() && error.errorCode() == ErrorCode.TX_CPU_USAGE_EXCEEDED);
  }

  private TransactionResult conclude(
      TransactionRun run, @Nullable ReceiptHeader receipt, @Nullable TransactionRun cause) {
    run.queueRamDelta = receipt == null ? null : refund;
    TransactionTrace causeTrace = cause == null ? null : Traces.of(cause, null);
    return new TransactionResult(
        receipt, run.error, run.elapsedMicros, Traces.of(run, receipt, causeTrace));
  }
}
