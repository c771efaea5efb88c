package dev.nyala.chain.execution;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.ArrayList;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Describes a finished run for clients and indexers. */
final class Traces {
  /** A transaction that fails pays nothing, and can schedule half a million actions. */
  private static final int REFUSED_ACTIONS_MAX = 10_000;

  private Traces() {}

  /** Returns null unless the run was asked for a trace. */
  static @Nullable TransactionTrace of(TransactionRun run, @Nullable ReceiptHeader receipt) {
    return of(run, receipt, null);
  }

  /** For {@code onerror}, whose trace holds that of the deferred transaction that failed. */
  static @Nullable TransactionTrace of(
      TransactionRun run, @Nullable ReceiptHeader receipt, @Nullable TransactionTrace cause) {
    if (!run.terms.traced()) {
      return null;
    }
    boolean isRefused = receipt == null && run.terms.role() != Role.DEFERRED;
    int count = Math.min(run.scheduled.size(), isRefused ? REFUSED_ACTIONS_MAX : Integer.MAX_VALUE);
    var actions = new ArrayList<ActionTrace>(count);
    for (Delivery delivery : run.scheduled.subList(0, count)) {
      actions.add(of(run, delivery));
    }
    PendingBlockInfo facts = run.block.facts;
    return new TransactionTrace(
        run.id,
        facts.number(),
        facts.timestamp(),
        Optional.ofNullable(facts.producerBlockId()),
        Optional.ofNullable(receipt),
        run.elapsedMicros,
        run.bill.netUsage(),
        run.terms.role() == Role.DEFERRED,
        actions,
        Optional.ofNullable(run.queueRamDelta),
        Optional.ofNullable(cause),
        Optional.ofNullable(run.error),
        ContractError.numberOf(run.error),
        run.packed);
  }

  private static ActionTrace of(TransactionRun run, Delivery delivery) {
    PendingBlockInfo facts = run.block.facts;
    boolean succeeded = delivery.receipt != null;
    return new ActionTrace(
        delivery.ordinal,
        delivery.creator == null ? 0 : delivery.creator.ordinal,
        delivery.ancestorOrdinal,
        Optional.ofNullable(delivery.receipt),
        delivery.receiver,
        delivery.action,
        delivery.contextFree,
        delivery.elapsedMicros,
        delivery.console,
        run.id,
        facts.number(),
        facts.timestamp(),
        Optional.ofNullable(facts.producerBlockId()),
        delivery.ramDeltas(),
        Optional.ofNullable(delivery.error),
        ContractError.numberOf(delivery.error),
        succeeded ? delivery.returnValue : Bytes.EMPTY);
  }
}
