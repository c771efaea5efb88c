package dev.nyala.chain.transactions;

import dev.nyala.chain.execution.SignatureCheck;

/**
 * What an operator decides about incoming transactions.
 *
 * @param keepsApplied whether a transaction that succeeded outside a block of ours waits for one,
 *     as on a producer
 * @param signatureBillPercent the share of key recovery that is billed
 * @param maxSignatureSize the most variable-length bytes in a WebAuthn signature
 * @param minCpuLeft in microseconds; a block with less is full, as is one with fewer bytes than
 *     {@code minNetLeft}
 * @param signatures how transactions are authorized
 */
public record PoolSettings(
    long maxQueuedBytes,
    boolean keepsApplied,
    int signatureBillPercent,
    long maxSignatureSize,
    long minCpuLeft,
    long minNetLeft,
    SignatureCheck signatures,
    SubjectiveBilling.Settings billing) {}
