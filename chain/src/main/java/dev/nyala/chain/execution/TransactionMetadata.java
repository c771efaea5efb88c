package dev.nyala.chain.execution;

import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;

/**
 * A transaction, with what is settled about it before it runs.
 *
 * @param id differs from the packed transaction's only for a deferred transaction that replaced
 *     another before REPLACE_DEFERRED
 * @param published when it entered the chain: before the block's time if it was deferred
 * @param policy what this node declines in it
 * @param trusted whether its authorization and its limits go unchecked
 * @param traced whether a trace is wanted
 */
public record TransactionMetadata(
    PackedTransaction packed,
    Digest id,
    TransactionType type,
    TimePoint published,
    ProducerPolicy policy,
    boolean trusted,
    boolean traced) {

  public Transaction transaction() {
    return packed.transaction();
  }

  public boolean isReadOnly() {
    return type == TransactionType.READ_ONLY;
  }
}
