package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.execution.BlockContext;
import dev.nyala.chain.execution.BlockProgress;
import dev.nyala.chain.execution.TransactionMetadata;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.action.ActionDispatcher;
import dev.nyala.chain.execution.action.ActionReceipts;
import dev.nyala.chain.execution.action.RunningTransaction;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.metering.RamBill;
import dev.nyala.chain.execution.metering.TransactionBill;
import dev.nyala.chain.execution.metering.TransactionTimer;
import dev.nyala.chain.execution.schedule.ScheduleProposals;
import dev.nyala.chain.execution.trace.ActionConsole;
import dev.nyala.chain.execution.trace.TraceRecorder;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One attempt at one transaction, with the steps that are the same for every type. */
final class TransactionContext {
  private final RunningTransaction running;
  private final ActionDispatcher dispatcher;

  private @Nullable ChainException error;
  private long elapsedMicros;

  /** Starts the transaction's timer. */
  TransactionContext(
      TransactionEnvironment environment, TransactionMetadata metadata, CpuBudget budget) {
    ExecutionServices services = environment.services();
    BlockContext block = environment.block();
    Supplier<BlockProgress> progress = environment.progress();
    WritableState state = environment.state();
    var timer =
        new TransactionTimer(
            services.clock(), services.warmUp(), block.options().interruption(), budget);
    running =
        new RunningTransaction(
            block,
            metadata,
            state,
            timer,
            new TransactionBill(
                state, block, () -> progress.get().resources(), metadata, budget, timer),
            new RamBill(state),
            new ActionReceipts(() -> progress.get().globalSequence(), metadata.isReadOnly()),
            new ScheduleProposals(state, block, () -> progress.get().proposals()),
            new TraceRecorder(block.info(), metadata),
            new ActionConsole(block.options().console()),
            environment.payloads(),
            environment.operations());
    dispatcher = new ActionDispatcher(services.handlers(), running);
  }

  RunningTransaction running() {
    return running;
  }

  ActionDispatcher dispatcher() {
    return dispatcher;
  }

  /** Why the attempt failed, if it did. */
  @Nullable ChainException error() {
    return error;
  }

  /**
   * Runs the steps of one type of transaction, and then bills it.
   *
   * @return its writes, in a session that the caller must end; null if it failed and was undone
   */
  @Nullable UndoSession attempt(Runnable steps) {
    UndoSession writes = running.state().startUndoSession();
    try {
      steps.run();
      settle();
      return writes;
    } catch (ChainException refusal) {
      error = refusal;
      elapsedMicros = running.timer().stop();
      writes.undo();
      return null;
    }
  }

  /** Finds who pays and how much they can, and starts the bill with the transaction's own size. */
  void openBill(long netUsage) {
    running.bill().open(netUsage);
    running.timer().check();
  }

  /** Ends an attempt whose steps have succeeded. */
  void settle() {
    if (running.proposals().proposed().finalizers() != null) {
      running.metadata().policy().checkFinalizerProposal();
    }
    running.ram().verify();
    elapsedMicros = running.timer().stop();
    running.bill().settle(elapsedMicros);
    running.operations().bandwidthCharged(running.bill().payers());
  }

  /** The receipt of an attempt that succeeded. */
  ReceiptHeader receipt(TransactionStatus status) {
    TransactionBill bill = running.bill();
    return new ReceiptHeader(status, bill.cpuMicros(), bill.netUsage() / Long.BYTES);
  }

  /** See {@link TraceRecorder#toTrace} for the last two parameters. */
  TransactionResult result(
      @Nullable ReceiptHeader receipt,
      @Nullable AccountDelta queueRamDelta,
      @Nullable TransactionTrace failedDeferred) {
    long netUsage = running.bill().netUsage();
    TransactionTrace trace =
        running
            .trace()
            .toTrace(receipt, error, elapsedMicros, netUsage, queueRamDelta, failedDeferred);
    return new TransactionResult(receipt, error, elapsedMicros, trace);
  }

  /** The effects of an attempt that succeeded. */
  TransactionEffects effects(
      UndoSession writes, @Nullable TransactionReceipt receipt, @Nullable TransactionTrace trace) {
    return new TransactionEffects(
        writes,
        receipt,
        running.bill().cpuMicros(),
        running.bill().netUsage(),
        running.receipts().executed(),
        running.proposals().proposed(),
        trace,
        running.operations().operations());
  }
}
