package dev.nyala.chain.execution;

import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A block being executed on a layer of state: {@link #start}, its transactions, {@link #finish} and
 * {@link #seal}. If a method throws, discard the layer.
 */
public final class PendingBlock {
  private final BlockScope block;

  private PendingBlock(BlockScope block) {
    this.block = block;
  }

  /**
   * Activates the block's features and runs onblock. A block that only serves to try transactions
   * does neither, and starts on the state as it is.
   */
  public static PendingBlock start(
      ExecutionServices engine,
      WritableState state,
      ScratchMemory scratch,
      PendingBlockInfo facts,
      BlockOptions options) {
    if (options.mode().isEphemeral()) {
      FeatureSet features = ProtocolStateRow.of(state).features();
      return new PendingBlock(new BlockScope(engine, state, scratch, facts, options, features));
    }
    FeatureSet features = BlockStart.activateFeatures(engine, state, facts);
    var pending =
        new PendingBlock(new BlockScope(engine, state, scratch, facts, options, features));
    BlockStart.run(pending.block);
    pending.showUsage();
    return pending;
  }

  /** Makes this producer refuse transactions that would start the move to Savanna. */
  public void postponeTransition() {
    block.postponesTransition = true;
  }

  public BlockMode mode() {
    return block.options.mode();
  }

  /** The microseconds that the block can still be billed. */
  public long cpuLeft() {
    return block.resources.cpuLeft();
  }

  /** The bytes that the block can still be billed. */
  public long netLeft() {
    return block.resources.netLeft();
  }

  /** Applies to the transactions that follow, if the block is speculative. */
  public void setPolicy(ProducerPolicy policy) {
    block.setPolicy(policy);
  }

  /**
   * Executes an entry of a received block.
   *
   * @param keys those recovered from its signatures; not looked at in a trusted block
   * @throws ChainException unless the execution gives that very receipt
   */
  public void apply(TransactionReceipt receipt, Set<PublicKey> keys) {
    CpuBudget budget = CpuBudget.billed(receipt.cpuUsageUs());
    TransactionResult result =
        switch (receipt) {
          case TransactionReceipt.Packed packed -> push(packed.trx(), keys, budget);
          case TransactionReceipt.Deferred deferred -> pushDeferred(deferred.id(), budget);
        };
    if (receipt.header().equals(result.receipt())) {
      return;
    }
    if (result.error() != null) {
      throw result.error();
    }
    throw ErrorCode.BLOCK_VALIDATE.because(
        "transaction %s has %s, but executing it gives %s"
            .formatted(receipt.id(), receipt.header(), result.receipt()));
  }

  /** Tries a signed transaction. One that fails leaves nothing behind. */
  public TransactionResult push(
      PackedTransaction transaction, Set<PublicKey> keys, CpuBudget budget) {
    return push(
        new TransactionRequest(transaction, keys, TransactionRequest.Kind.SIGNED, false), budget);
  }

  /** Tries a user's transaction. One that fails leaves nothing behind. */
  public TransactionResult push(TransactionRequest submission, CpuBudget budget) {
    Role role = submission.kind() == TransactionRequest.Kind.DRY_RUN ? Role.DRY_RUN : Role.INPUT;
    TransactionRun run = run(submission, role, budget);
    if (run.error != null) {
      return resultOf(run, null);
    }
    boolean delayed = run.transaction.delaySec() != 0;
    ReceiptHeader receipt =
        run.receipt(delayed ? TransactionStatus.DELAYED : TransactionStatus.EXECUTED);
    TransactionResult result = resultOf(run, receipt);
    if (role == Role.DRY_RUN || mode() == BlockMode.TRYING) {
      run.undo();
    } else {
      run.commit();
      block.record(new TransactionReceipt.Packed(receipt, run.packed), result.trace());
      showUsage();
    }
    return result;
  }

  /** Runs a transaction that may only read state, for at most that much CPU time. Always traced. */
  public TransactionResult query(PackedTransaction transaction, long maxMicros) {
    var submission =
        new TransactionRequest(transaction, Set.of(), TransactionRequest.Kind.DRY_RUN, true);
    TransactionRun run = run(submission, Role.READ_ONLY, CpuBudget.measuredUpTo(maxMicros));
    if (run.error == null) {
      run.undo();
    }
    var free = new ReceiptHeader(TransactionStatus.EXECUTED, 0, 0);
    return resultOf(run, run.error == null ? free : null);
  }

  /**
   * Refuses, without running it, a transaction that has expired or is in the chain already.
   *
   * @throws ChainException with the error that {@link #push} would give
   */
  public void checkFresh(PackedTransaction transaction) {
    TransactionRule.requireUnexpired(transaction.transaction(), block.time);
    InputTransactions.requireUnknown(block.state, transaction);
  }

  /** Runs or expires a queued transaction. Without a receipt it stays queued. */
  public TransactionResult pushDeferred(Digest id, CpuBudget budget) {
    TransactionResult result = DeferredRun.run(block, id, budget);
    showUsage();
    return result;
  }

  /** The queued transaction that has waited longest, if it can no longer run. */
  public @Nullable Digest firstLapsedDeferred() {
    GeneratedTransactionRow first =
        block.state.first(Tables.GENERATED_TRANSACTIONS_BY_DELAY, KeyRange.ALL);
    return first != null && DeferredRun.hasLapsed(block, first) ? first.trxId() : null;
  }

  /** Ends the transactions, and settles the block's resources. */
  public ExecutedBlock finish() {
    block.storeGlobalSequence();
    block.resources.finish(block.facts.number());
    return new ExecutedBlock(block);
  }

  /** Records the finished block's id, which later transactions may refer to. */
  public void seal(Digest blockId) {
    BlockSummaryRow.remember(block.state, blockId);
  }

  private TransactionRun run(TransactionRequest submission, Role role, CpuBudget budget) {
    boolean traced = submission.traced() || block.options.traces();
    return InputTransactions.run(
        block, submission, new Terms(role, block.policy(), budget, traced));
  }

  private static TransactionResult resultOf(TransactionRun run, @Nullable ReceiptHeader receipt) {
    return new TransactionResult(receipt, run.error, run.elapsedMicros, Traces.of(run, receipt));
  }

  /** Only a block that is built here has readers before it is finished. */
  private void showUsage() {
    if (block.isSpeculative()) {
      block.storeGlobalSequence();
      block.resources.store();
    }
  }
}
