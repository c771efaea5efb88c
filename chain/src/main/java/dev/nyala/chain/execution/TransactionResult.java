package dev.nyala.chain.execution;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.trace.TransactionTrace;
import org.jspecify.annotations.Nullable;

/**
 * What became of a transaction.
 *
 * @param receipt null if it left nothing behind; a deferred transaction can fail and still get one
 * @param elapsedMicros its CPU time if that was measured, or else the time that passed
 * @param trace null unless one was asked for
 */
public record TransactionResult(
    @Nullable ReceiptHeader receipt,
    @Nullable ChainException error,
    long elapsedMicros,
    @Nullable TransactionTrace trace) {}
