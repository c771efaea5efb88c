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
    var receipts = new ActionReceipts(run.block.features);
    var actions = new ArrayList<ActionTrace>(run.scheduled.size());
    for (Delivery delivery : run.scheduled) {
      actions.add(of(run, delivery, receipts));
    }
    BlockFacts facts = run.block.facts;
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

  private static ActionTrace of(TransactionRun run, Delivery delivery, ActionReceipts receipts) {
    BlockFacts facts = run.block.facts;
    boolean succeeded = delivery.sequences != null;
    return new ActionTrace(
        delivery.ordinal,
        delivery.creator == null ? 0 : delivery.creator.ordinal,
        delivery.ancestorOrdinal,
        succeeded ? Optional.of(receipts.of(delivery)) : Optional.empty(),
        delivery.receiver,
        delivery.action,
        delivery.contextFree,
        delivery.elapsedMicros,
        delivery.console == null ? Bytes.EMPTY : delivery.console.toBytes(),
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
