package dev.nyala.chain.execution.block;

import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.action.ExecutedAction;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a block's transactions gave.
 *
 * @param traces onblock's if it succeeded, then one for each receipt; empty unless asked for
 * @param operations empty unless asked for
 * @param promotedSchedule the DPoS schedule that this block makes pending, if any
 * @param proposals those that go into the block's header
 */
public record ExecutedBlock(
    List<TransactionReceipt> receipts,
    List<TransactionTrace> traces,
    List<Operation> operations,
    List<ExecutedAction> actions,
    @Nullable ProducerAuthoritySchedule promotedSchedule,
    ProposedValidators proposals) {

  public ExecutedBlock {
    receipts = List.copyOf(receipts);
    traces = List.copyOf(traces);
    operations = List.copyOf(operations);
    actions = List.copyOf(actions);
  }
}
