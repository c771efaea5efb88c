package dev.nyala.chain.query;

import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.execution.BlockInterruptedException;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.BlockOptions;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.transactions.KeyRecovery;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;
import java.util.function.Function;

/**
 * Runs transactions on a frozen view and keeps nothing of them. The caller's thread needs a deep
 * stack.
 *
 * @param followsClock whether they run at the present time, as on a producer, or just after the
 *     head
 */
public record TransientTransactions(Chain chain, boolean followsClock, boolean listsOperations) {
  /** Without a list of each step, which only an inspector reads. */
  public TransientTransactions(Chain chain, boolean followsClock) {
    this(chain, followsClock, false);
  }

  /** A transaction that may only read. */
  public TransactionResult query(
      PackedTransaction transaction, ProducerPolicy policy, long maxMicros) {
    TransactionPool.requireUndelayed(transaction);
    return run(
        policy,
        block ->
            block.push(
                TransactionRequest.readOnly(transaction), CpuBudget.measuredUpTo(maxMicros)));
  }

  /** A transaction that is billed as if it were sent, and needs no signatures. */
  public TransactionResult dryRun(
      PackedTransaction transaction, ProducerPolicy policy, long maxMicros) {
    TransactionPool.requireUndelayed(transaction);
    KeyRecovery recovery =
        KeyRecovery.of(
            transaction,
            chain.chainId(),
            chain.services().clock(),
            policy.maxSignatureSize(),
            maxMicros);
    var request = TransactionRequest.dryRun(transaction, recovery.keys());
    return run(
        policy,
        block -> {
          block.checkFresh(transaction);
          return block.push(request, CpuBudget.measuredUpTo(maxMicros));
        });
  }

  private TransactionResult run(
      ProducerPolicy policy, Function<PendingBlock, TransactionResult> execution) {
    try (ChainReader reader = chain.read();
        StateLayer layer = reader.state().newLayer()) {
      BlockState head = reader.view().head();
      ChainView.Pending shown = reader.view().pending();
      PendingBlockState plan =
          shown != null
              ? shown.plan()
              : head.plan(
                  followsClock
                      ? head.slotAfter(chain.runtime().loop().instant())
                      : head.timestamp().next(),
                  0,
                  List.of(),
                  chain.services().features());
      BlockResources.forgetUsage(layer);
      var options =
          new BlockOptions(
              BlockMode.TRYING,
              policy,
              false,
              chain.settings().console(),
              listsOperations,
              chain.shutdown());
      return execution.apply(
          PendingBlock.start(
              chain.services(),
              layer,
              layer.scratch(),
              BlockRunner.infoOf(head, plan, null),
              options));
    } catch (BlockInterruptedException _) {
      throw ErrorCode.INTERRUPT.because("the node is stopping; send the transaction to another");
    }
  }
}
