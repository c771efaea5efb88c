package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chainbase.OptimisticState;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.protocol.ChainException;
import org.jspecify.annotations.Nullable;

/**
 * A received block's transaction that has run ahead of its turn. Its bills, its sequence numbers
 * and the check for a duplicate are still to come, as steps in order.
 */
public final class OptimisticTransaction {
  /** A received block has no deadline, and on an old state a contract may never end. */
  private static final long WORK_NANOS_MAX = 30_000_000;

  /** Some work is counted far too low: one {@code mod_exp} of a few kilobytes takes minutes. */
  private static final long ELAPSED_MICROS_MAX = 100_000;

  /** What a step of the commit takes, with the checks and the publishing that go with it. */
  private static final long STEP_NANOS = 800;

  private final OptimisticState state;
  private final InputTransaction transaction;

  private OptimisticTransaction(OptimisticState state, InputTransaction transaction) {
    this.state = state;
    this.transaction = transaction;
  }

  /**
   * Runs it, on any thread.
   *
   * @param environment has {@code state} as its state
   * @throws RuntimeException if it has to run in its turn instead
   */
  public static OptimisticTransaction run(
      OptimisticState state,
      TransactionEnvironment environment,
      TransactionRequest request,
      CpuBudget budget) {
    var transaction = new InputTransaction(environment, request, budget);
    transaction.runAhead(WORK_NANOS_MAX, ELAPSED_MICROS_MAX);
    return new OptimisticTransaction(state, transaction);
  }

  /**
   * Whether its commit takes much less than running it does. One that only writes gains nothing.
   */
  public boolean savesTime() {
    return state.stepCount() * STEP_NANOS < transaction.workNanos();
  }

  /** Takes its turn. Returns null, and leaves nothing behind, if it has to run again. */
  public @Nullable ExecutedTransaction takeTurn() {
    try {
      UndoSession writes = state.commit();
      return writes == null ? null : transaction.succeeded(writes);
    } catch (ChainException _) {
      return null; // The error that counts is the first that a run in its turn meets.
    }
  }
}
