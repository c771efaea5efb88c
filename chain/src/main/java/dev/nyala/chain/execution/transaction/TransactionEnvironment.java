package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockProgress;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.execution.trace.PayloadStore;
import dev.nyala.chainbase.WritableState;
import java.util.function.Supplier;

/**
 * Everything that a transaction starts from.
 *
 * @param progress the totals of the transactions before it in the block; final only in a step
 *     {@linkplain WritableState#inOrder in order}
 * @param state what those transactions have left
 * @param policy what this node declines; nothing, in a received block
 * @param operations its own, and still empty
 */
public record TransactionEnvironment(
    ExecutionServices services,
    BlockContext block,
    Supplier<BlockProgress> progress,
    WritableState state,
    ProducerPolicy policy,
    PayloadStore payloads,
    OperationLog operations) {}
