package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.StateUnavailableException;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.TransactionType;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chainbase.StoreException;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;

/** Runs {@code eosio::onblock}, which the chain sends at the start of each block. */
public final class OnblockTransaction {
  private OnblockTransaction() {}

  public static ExecutedTransaction execute(TransactionEnvironment environment) {
    BlockContext block = environment.block();
    Bytes header = Bytes.wrap(block.info().previous().pack());
    PackedTransaction onblock =
        block.implicitTransaction(SystemNames.EOSIO, SystemNames.ONBLOCK, header);
    // No receipt records whether it failed, so every node must judge it in the same way: under no
    // producer's policy, and with every check even in a trusted block.
    var metadata =
        new TransactionMetadata(
            onblock,
            onblock.id(),
            TransactionType.IMPLICIT,
            block.time(),
            ProducerPolicy.NONE,
            /* trusted= */ false,
            block.options().traces());
    ChainConfig config = GlobalPropertyRow.of(environment.state()).configuration();
    var context =
        new TransactionContext(
            environment, metadata, CpuBudget.billed(config.minTransactionCpuUsage()));
    UndoSession writes =
        context.attempt(
            () -> {
              context.openBill(0);
              context.dispatcher().executeAll(List.of(), onblock.transaction().actions());
            });
    if (context.error() instanceof StateUnavailableException lack) {
      // Executed again, the block might get the row, and then would not be the same.
      throw new StoreException("A block cannot begin, as " + lack.detail() + ".", lack);
    }
    if (writes == null) {
      return new ExecutedTransaction(context.result(null, null, null), null);
    }
    TransactionResult result =
        context.result(context.receipt(TransactionStatus.EXECUTED), null, null);
    return new ExecutedTransaction(result, context.effects(writes, null, result.trace()));
  }
}
