package dev.nyala.chain.execution.operation;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.resource.BlockResources;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import org.jspecify.annotations.Nullable;

/**
 * One step of a block. Immutable, and safe to hand to another thread. The steps of an onblock or a
 * deferred transaction that failed are listed too, although they were undone.
 */
public sealed interface Operation {
  /** What a step holds on the heap, apart from contracts' data. */
  long WEIGHT = 256;

  /** Estimates the bytes that it holds. A transaction's trace is weighed with the block's. */
  default long weight() {
    return WEIGHT;
  }

  // Transactions and actions

  /** A transaction's own action starts, or the running one schedules another. */
  enum ActionCreated implements Operation {
    ROOT,
    NOTIFY,
    INLINE,
    CFA_INLINE
  }

  /** The running action has succeeded on one receiver. */
  record ActionEnded() implements Operation {}

  record OnerrorStarted(PackedTransaction onerror) implements Operation {}

  record TransactionEnded(TransactionTrace trace) implements Operation {}

  // Contracts' tables. Secondary rows show only in their RAM.

  record TableInserted(ContractTableRow table) implements Operation {}

  record TableRemoved(ContractTableRow table) implements Operation {}

  /** A new row has no {@code before}, and a removed one no {@code after}. */
  record RowChanged(
      ContractTableRow table, @Nullable ContractRow before, @Nullable ContractRow after)
      implements Operation {
    @Override
    public long weight() {
      return WEIGHT + sizeOf(before) + sizeOf(after);
    }

    private static long sizeOf(@Nullable ContractRow row) {
      return row == null ? 0 : row.value().size();
    }
  }

  /** A new pair has no {@code before}, and an erased one no {@code after}. */
  record KeyValueChanged(@Nullable KeyValueRow before, @Nullable KeyValueRow after)
      implements Operation {
    @Override
    public long weight() {
      return WEIGHT
          + (before == null ? 0 : before.billableSize())
          + (after == null ? 0 : after.billableSize());
    }
  }

  // Accounts

  /** A new permission has no {@code before}, and a removed one no {@code after}. */
  record PermissionChanged(
      long parentId, @Nullable PermissionRow before, @Nullable PermissionRow after)
      implements Operation {}

  /** A new account has got its rows of resources, with no limits and no usage. */
  record AccountOpened(Name account) implements Operation {}

  record LimitsSet(ResourceLimitsRow limits) implements Operation {}

  record BandwidthCharged(ResourceUsageRow usage) implements Operation {}

  /** {@code usage} is the payer's after the change, which is never zero. */
  record RamChanged(RamCause cause, RamSubject subject, Name payer, long usage, long delta)
      implements Operation {}

  // The deferred queue

  enum QueueChange {
    SENT,
    CANCELLED,
    REPLACED,
    SENT_AS_REPLACEMENT
  }

  record DeferredChanged(QueueChange change, GeneratedTransactionRow row) implements Operation {
    @Override
    public long weight() {
      return WEIGHT + row.packedTrx().size();
    }
  }

  /** A user's transaction has asked for a delay. */
  record TransactionDelayed(GeneratedTransactionRow row, PackedTransaction signed)
      implements Operation {}

  record DeferredFailed() implements Operation {}

  /** A replaced transaction's RAM is owed to its payer until REPLACE_DEFERRED is active. */
  record RamOwed(long correctionId, long replacedId, Name payer, long bytes) implements Operation {}

  // The block

  record FeaturePreactivated(Feature feature) implements Operation {}

  record FeatureActivated(Feature feature) implements Operation {}

  record ResourcesSettled(BlockResources.Settlement settlement) implements Operation {}

  /** The root that a DPoS block's actions would have under Savanna. No header holds it. */
  record ActionsHashed(Digest savannaRoot) implements Operation {}

  /** The head has left its branch for the one that ends in {@code to}. */
  record ForkSwitched(Digest from, Digest to) implements Operation {}
}
