package dev.nyala.chain.block;

import dev.nyala.chain.block.Speculation.Attempt;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.transaction.OptimisticTransaction;
import dev.nyala.chain.state.RowConflicts;
import dev.nyala.chainbase.CommittedChanges;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.OptimisticState;
import dev.nyala.chainbase.StateView;
import dev.nyala.chainbase.WrittenKeys;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;

/**
 * Applies one received block's transactions with the help of workers.
 *
 * <p>The chain's thread commits them in order, while a {@link Speculation} runs ahead of it. One
 * that no worker has finished, that failed or that read what has changed since runs in its turn, as
 * in a serial block. So the workers' timing decides nothing.
 */
final class ParallelBlock {
  /** The chain's thread waits for a worker no longer than this, and the transaction's bill. */
  private static final long PATIENCE_MICROS = 200;

  private static final long PATIENCE_MICROS_MAX = 30_000;
  private static final int EXPECTED_KEYS_PER_TRANSACTION = 6;

  private final ParallelExecution execution;
  private final Workers workers;
  private final Database database;
  private final PendingBlock pending;
  private final List<TransactionReceipt> receipts;
  private final IntFunction<Set<PublicKey>> keys;
  private final CommittedChanges committed;
  private final Speculation speculation;
  private final HelpAllowance help = new HelpAllowance();

  /** By position, how long the chain's thread has waited for it, or run it ahead. */
  private final long[] spentNanos;

  ParallelBlock(
      ParallelExecution execution,
      Database database,
      BlockBuilder builder,
      List<TransactionReceipt> receipts,
      BitSet chosen,
      IntFunction<Set<PublicKey>> keys) {
    this.execution = execution;
    this.workers = execution.workers();
    this.database = database;
    this.pending = builder.pending();
    this.receipts = receipts;
    this.keys = keys;
    this.spentNanos = new long[receipts.size()];
    this.committed =
        new CommittedChanges(
            builder.state(), RowConflicts.RULES, EXPECTED_KEYS_PER_TRANSACTION * receipts.size());
    this.speculation =
        new Speculation(workers, database, committed, chosen, receipts.size(), this::runAhead);
  }

  /**
   * Returns how many it applied. If the block outgrows what workers can see, the rest are the
   * caller's.
   */
  int apply() {
    try (committed;
        StateView base = database.view(committed.base())) {
      int applied = 0;
      while (applied < receipts.size() && committed.isOpen()) {
        apply(applied++, base);
      }
      return applied;
    }
  }

  private void apply(int position, StateView base) {
    workers.catchUp();
    if (speculation.isRunning(position)) {
      await(position, base);
    }
    Attempt attempt = speculation.takeTurn(position);
    if (attempt != null && commit(attempt)) {
      WrittenKeys written = committed.publish();
      speculation.advance(position, attempt.state().isSharedInFull() ? WrittenKeys.NONE : written);
      return;
    }
    if (speculation.wasTried(position)) {
      execution.noteRepeated(receipts.get(position));
      speculation.doubt(position);
    }
    pending.apply(receipts.get(position), keys.apply(position));
    workers.catchUp();
    speculation.advance(position, committed.publish());
  }

  private boolean commit(Attempt attempt) {
    TransactionReceipt receipt = receipts.get(attempt.position());
    OptimisticTransaction transaction = attempt.transaction();
    if (transaction == null || !pending.commit(transaction, receipt)) {
      return false;
    }
    // Where each depends on the one before, the chain's thread waits for every run, or helps in
    // vain.
    long lostNanos = spentNanos[attempt.position()] - (attempt.isHelp() ? attempt.nanos() : 0);
    execution.noteKept(receipt, transaction.savesTime() && lostNanos < attempt.nanos() / 2);
    if (attempt.isHelp()) {
      help.refund(attempt.nanos(), receipt.cpuUsageUs());
    }
    return true;
  }

  /**
   * Helps or waits while a worker runs the transaction. The worker may have lost its processor, or
   * gone astray on an old state, so the wait ends.
   */
  private void await(int position, StateView base) {
    while (speculation.isRunning(position) && help.isLeft() && helpOnce(base)) {
      workers.catchUp();
    }
    long patience = PATIENCE_MICROS + receipts.get(position).cpuUsageUs();
    long nanosMax = TimeUnit.MICROSECONDS.toNanos(Math.min(patience, PATIENCE_MICROS_MAX));
    long began = workers.nanoTime();
    long waited = 0;
    while (speculation.isRunning(position) && waited < nanosMax) {
      workers.idle();
      waited = workers.nanoTime() - began;
    }
    spentNanos[position] += waited;
  }

  private boolean helpOnce(StateView base) {
    long began = workers.nanoTime();
    Attempt attempt = speculation.help(base);
    if (attempt == null) {
      return false;
    }
    workers.catchUp();
    speculation.finish(attempt);
    long nanos = workers.nanoTime() - began;
    help.spend(nanos);
    spentNanos[attempt.position()] += nanos;
    return true;
  }

  private OptimisticTransaction runAhead(int position, OptimisticState state) {
    var packed = (TransactionReceipt.Packed) receipts.get(position);
    return pending.runAhead(state, packed, keys.apply(position));
  }
}
