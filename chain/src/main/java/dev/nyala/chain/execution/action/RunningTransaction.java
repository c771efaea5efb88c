package dev.nyala.chain.execution.action;

import dev.nyala.chain.authorization.AuthorizationManager;
import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.metering.RamBill;
import dev.nyala.chain.execution.metering.TransactionBill;
import dev.nyala.chain.execution.metering.TransactionTimer;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.execution.schedule.ScheduleProposals;
import dev.nyala.chain.execution.trace.ActionConsole;
import dev.nyala.chain.execution.trace.PayloadStore;
import dev.nyala.chain.execution.trace.TraceRecorder;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.genesis.ChainConfig;

/**
 * The parts of a transaction that its actions work with. Each part is the only owner of its state.
 *
 * @param payloads the one part that the block's transactions share
 */
public record RunningTransaction(
    BlockContext block,
    TransactionMetadata metadata,
    WritableState state,
    TransactionTimer timer,
    TransactionBill bill,
    RamBill ram,
    ActionReceipts receipts,
    ScheduleProposals proposals,
    TraceRecorder trace,
    ActionConsole console,
    PayloadStore payloads,
    OperationLog operations) {

  /** The chain's parameters as they stand. A privileged contract can change them at any point. */
  public ChainConfig config() {
    return GlobalPropertyRow.of(state).configuration();
  }

  /** Checks authority against the state as it stands, within the transaction's time. */
  public AuthorizationManager authorizer() {
    return new AuthorizationManager(state, block.features(), config(), timer::check);
  }
}
