package dev.nyala.chain.execution.block;

import static dev.nyala.chain.execution.policy.ProducerPolicy.Hazard.EARLY_TRANSITION;
import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.PendingBlockInfo;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.deferred.DeferredQueue;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.trace.PayloadStore;
import dev.nyala.chain.execution.transaction.DeferredTransaction;
import dev.nyala.chain.execution.transaction.ExecutedTransaction;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.execution.transaction.InputTransaction;
import dev.nyala.chain.execution.transaction.OnblockTransaction;
import dev.nyala.chain.execution.transaction.OptimisticTransaction;
import dev.nyala.chain.execution.transaction.TransactionEffects;
import dev.nyala.chain.execution.transaction.TransactionEnvironment;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.OptimisticState;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A block that is being executed: {@link #start}, its transactions, {@link #finish} and {@link
 * #seal}. If any method but {@link #checkFresh} throws, discard the state.
 */
public final class PendingBlock {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final ExecutionServices services;
  private final WritableState state;
  private final BlockContext block;
  private final PayloadStore payloads;
  private final BlockContents contents;

  private ProducerPolicy policy = ProducerPolicy.NONE;
  private long transactionMicros;

  private PendingBlock(
      ExecutionServices services,
      WritableState state,
      PayloadStore payloads,
      BlockContext block,
      OperationLog operations) {
    this.services = services;
    this.state = state;
    this.block = block;
    this.payloads = payloads;
    this.contents = new BlockContents(state, block, operations);
    setPolicy(block.options().policy());
  }

  /**
   * Activates the block's features and runs onblock. A block that only serves to try transactions
   * does neither, and starts on the state as it is.
   *
   * @param scratch takes the data of inline actions and traces that does not fit the heap
   */
  public static PendingBlock start(
      ExecutionServices services,
      WritableState state,
      ScratchMemory scratch,
      PendingBlockInfo info,
      BlockOptions options) {
    var payloads = new PayloadStore(scratch);
    OperationLog operations = OperationLog.of(options, state, payloads);
    if (options.mode().isEphemeral()) {
      var block = new BlockContext(info, options, ProtocolStateRow.of(state).features(), null);
      return new PendingBlock(services, state, payloads, block, operations);
    }
    BlockContext block =
        BlockStart.beforeOnblock(services.handlers().activator(), state, info, options, operations);
    var pending = new PendingBlock(services, state, payloads, block, operations);
    pending.runOnblock();
    BlockStart.afterOnblock(state, block);
    pending.showProgress();
    return pending;
  }

  public BlockMode mode() {
    return block.options().mode();
  }

  /** The microseconds that the block can still be billed. */
  public long cpuLeft() {
    return contents.progress().resources().cpuLeft();
  }

  /** The time that the transactions with a receipt have taken. */
  public Duration timeInTransactions() {
    return Duration.of(transactionMicros, ChronoUnit.MICROS);
  }

  /** The bytes that the block can still be billed. */
  public long netLeft() {
    return contents.progress().resources().netLeft();
  }

  /** Applies to the transactions that follow. A received block ignores it. */
  public void setPolicy(ProducerPolicy changed) {
    if (block.isSpeculative()) {
      policy = policy.refuses(EARLY_TRANSITION) ? changed.refusing(EARLY_TRANSITION) : changed;
    }
  }

  /** For the rest of this block, declines transactions that would start the move to Savanna. */
  public void postponeTransition() {
    setPolicy(policy.refusing(EARLY_TRANSITION));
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

  /**
   * Runs an entry of a received block ahead of its turn. Unlike the other methods, this one is for
   * any thread.
   *
   * @throws RuntimeException if the entry has to wait for {@link #apply}
   */
  public OptimisticTransaction runAhead(
      OptimisticState ahead, TransactionReceipt.Packed receipt, Set<PublicKey> keys) {
    var request = TransactionRequest.input(receipt.trx(), keys, SignatureCheck.REQUIRED, false);
    return OptimisticTransaction.run(
        ahead, environmentOn(ahead), request, CpuBudget.billed(receipt.cpuUsageUs()));
  }

  /**
   * Commits what {@link #runAhead} gave, now that its turn has come.
   *
   * @return false, with nothing changed, if the entry has to go to {@link #apply} after all
   */
  public boolean commit(OptimisticTransaction transaction, TransactionReceipt receipt) {
    ExecutedTransaction executed = transaction.takeTurn();
    if (executed == null) {
      return false;
    }
    TransactionEffects effects = requireNonNull(executed.effects());
    if (!receipt.header().equals(executed.result().receipt())) {
      effects.writes().undo();
      return false;
    }
    commit(effects, executed.result());
    return true;
  }

  /** Tries a signed transaction. One that fails leaves nothing behind. */
  public TransactionResult push(
      PackedTransaction transaction, Set<PublicKey> keys, CpuBudget budget) {
    return push(
        TransactionRequest.input(transaction, keys, SignatureCheck.REQUIRED, false), budget);
  }

  /** Tries a user's transaction. A failure, a dry run and a read-only one leave nothing behind. */
  public TransactionResult push(TransactionRequest request, CpuBudget budget) {
    ExecutedTransaction executed = InputTransaction.execute(environment(), request, budget);
    TransactionEffects effects = executed.effects();
    if (effects == null) {
      return executed.result();
    }
    if (request.type() == TransactionType.INPUT && mode() != BlockMode.TRYING) {
      commit(effects, executed.result());
    } else {
      effects.writes().undo();
    }
    return executed.result();
  }

  /**
   * Refuses, without running it, a transaction that has expired or is in the chain already.
   *
   * @throws ChainException with the error that {@link #push} would give
   */
  public void checkFresh(PackedTransaction transaction) {
    InputTransaction.requireFresh(state, block.time(), transaction);
  }

  /** Runs or expires a queued transaction. Without a receipt it stays queued. */
  public TransactionResult pushDeferred(Digest id, CpuBudget budget) {
    ExecutedTransaction executed = DeferredTransaction.execute(environment(), id, budget);
    if (executed.effects() != null) {
      commit(executed.effects(), executed.result());
    }
    return executed.result();
  }

  /** The queued transaction that has waited longest, if it can no longer run. */
  public @Nullable Digest firstLapsedDeferred() {
    GeneratedTransactionRow first =
        state.first(Tables.GENERATED_TRANSACTIONS_BY_DELAY, KeyRange.ALL);
    return first != null && DeferredQueue.hasLapsed(first, block) ? first.trxId() : null;
  }

  /** Ends the transactions, and settles the block's resources. */
  public ExecutedBlock finish() {
    return contents.finish(services.validators());
  }

  /** Records the finished block's id, which later transactions may refer to. */
  public void seal(Digest blockId) {
    BlockSummaryRow.remember(state, blockId);
  }

  /** If onblock fails, the block goes on without it. */
  private void runOnblock() {
    TransactionEnvironment environment = environment();
    ExecutedTransaction onblock = OnblockTransaction.execute(environment);
    if (onblock.effects() != null) {
      contents.commit(onblock.effects());
    } else {
      contents.report(environment.operations().operations(), onblock.result().trace());
      String reason = requireNonNull(onblock.result().error()).getMessage();
      LOG.warn("onblock failed in block {}: {}", block.info().number(), reason);
    }
  }

  private void commit(TransactionEffects effects, TransactionResult result) {
    contents.commit(effects);
    transactionMicros += result.elapsedMicros();
    showProgress();
  }

  private TransactionEnvironment environment() {
    return environmentOn(state);
  }

  private TransactionEnvironment environmentOn(WritableState start) {
    var operations = OperationLog.of(block.options(), start, payloads);
    return new TransactionEnvironment(
        services, block, contents::progress, start, policy, payloads, operations);
  }

  /** Only a block that is built here has readers before it is finished. */
  private void showProgress() {
    if (block.isSpeculative()) {
      contents.storeProgress();
    }
  }
}
