package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.execution.TransactionResult;
import org.jspecify.annotations.Nullable;

/**
 * A transaction that has run and is not committed yet.
 *
 * @param result what its sender is told
 * @param effects null if it was refused, in which case its writes are undone already
 */
public record ExecutedTransaction(TransactionResult result, @Nullable TransactionEffects effects) {}
