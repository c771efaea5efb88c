/**
 * Runs a block's transactions against a layer of state. Start at {@link PendingBlock}; a contract
 * or a native action sees the chain through {@link ActionContext}.
 *
 * <p>What makes a transaction invalid is the same on every node. What a producer merely declines is
 * in {@link ProducerPolicy} and {@link CpuBudget}, and never applies to a received block.
 *
 * <p>A pending block belongs to one thread, but for {@link Interruption}. Read-only transactions
 * run on any thread, each over a layer of its own.
 */
@NullMarked
package dev.nyala.chain.execution;

import org.jspecify.annotations.NullMarked;
