package dev.nyala.chain.block;

import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.transaction.OptimisticTransaction;
import dev.nyala.chain.state.RowConflicts;
import dev.nyala.chainbase.CommittedChanges;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.OptimisticState;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Applies one received block's transactions with the help of workers.
 *
 * <p>The chain's thread commits them in order. Workers run those a little way ahead of it, each on
 * an {@link OptimisticState}. One that no worker has started, that failed or that read what has
 * changed since runs in its turn, as in a serial block. So the workers' timing decides nothing.
 */
final class ParallelBlock {
  /** How many may run ahead beyond one for each thread. More would find more conflicts. */
  private static final int EXTRA_LEAD = 4;

  /** The chain's thread waits for a worker no longer than this, and the transaction's bill. */
  private static final long PATIENCE_MICROS = 200;

  private static final int EXPECTED_KEYS_PER_TRANSACTION = 6;

  private final ParallelExecution execution;
  private final Database database;
  private final PendingBlock pending;
  private final List<TransactionReceipt> receipts;
  private final BitSet chosen;
  private final IntFunction<Set<PublicKey>> keys;
  private final CommittedChanges committed;
  private final int lead;
  private final HelpAllowance help;

  /** Null until a transaction has been tried, and empty if that failed. */
  private final AtomicReferenceArray<@Nullable Optional<OptimisticTransaction>> attempts;

  private final AtomicInteger nextUnclaimed = new AtomicInteger();
  private final AtomicInteger busyWorkers = new AtomicInteger();
  private volatile int turn;

  ParallelBlock(
      ParallelExecution execution,
      Database database,
      BlockBuilder builder,
      List<TransactionReceipt> receipts,
      BitSet chosen,
      IntFunction<Set<PublicKey>> keys) {
    this.execution = execution;
    this.database = database;
    this.pending = builder.pending();
    this.receipts = receipts;
    this.chosen = chosen;
    this.keys = keys;
    this.lead = execution.workerCount() + 1 + EXTRA_LEAD;
    this.help = new HelpAllowance(receipts.size());
    this.attempts = new AtomicReferenceArray<>(receipts.size());
    this.committed =
        new CommittedChanges(
            builder.state(), RowConflicts.RULES, EXPECTED_KEYS_PER_TRANSACTION * receipts.size());
  }

  /**
   * Returns how many it applied. If the block outgrows what workers can see, the rest are the
   * caller's.
   */
  int apply() {
    try (committed;
        StateView base = database.view(committed.base())) {
      while (turn < receipts.size() && committed.isOpen()) {
        applyNext(base);
      }
      return turn;
    }
  }

  private void applyNext(StateView base) {
    int position = turn;
    boolean isUntried = nextUnclaimed.compareAndSet(position, position + 1);
    wakeWorker();
    if (isUntried || !chosen.get(position) || !commitAttempt(position, base)) {
      pending.apply(receipts.get(position), keys.apply(position));
    }
    committed.publish();
    turn = position + 1;
  }

  private boolean commitAttempt(int position, StateView base) {
    OptimisticTransaction attempt = await(position, base).orElse(null);
    attempts.set(position, Optional.empty());
    TransactionReceipt receipt = receipts.get(position);
    if (attempt == null || !pending.commit(attempt, receipt)) {
      execution.noteRepeated(receipt);
      return false;
    }
    execution.noteKept(receipt, attempt.savesTime());
    help.refund(position);
    return true;
  }

  /** A worker may have lost its processor, or gone astray on an old state, so the wait ends. */
  private Optional<OptimisticTransaction> await(int position, StateView base) {
    Optional<OptimisticTransaction> attempt = attempts.get(position);
    while (attempt == null && help.isLeft() && tryNext(base, this::helpWith)) {
      attempt = attempts.get(position);
    }
    if (attempt != null) {
      return attempt;
    }
    long patience = PATIENCE_MICROS + receipts.get(position).cpuUsageUs();
    long deadline = System.nanoTime() + TimeUnit.MICROSECONDS.toNanos(Math.min(patience, 30_000));
    while ((attempt = attempts.get(position)) == null && System.nanoTime() - deadline < 0) {
      Thread.onSpinWait();
    }
    return attempt == null ? Optional.empty() : attempt;
  }

  /** Each worker that starts wakes another, which keeps that cost off the chain's thread. */
  private void wakeWorker() {
    int busy = busyWorkers.get();
    if (busy < execution.workerCount()
        && mayTry(nextUnclaimed.get() + busy)
        && busyWorkers.compareAndSet(busy, busy + 1)) {
      execution.workers().execute(this::work);
    }
  }

  private void work() {
    try (StateView base = committed.isOpen() ? database.tryView(committed.base()) : null) {
      if (base != null) {
        wakeWorker();
        while (tryNext(base, this::runAhead)) {}
      }
    } finally {
      busyWorkers.decrementAndGet();
    }
  }

  private boolean mayTry(int position) {
    return position < Math.min(receipts.size(), turn + lead) && committed.isOpen();
  }

  /** Runs the first transaction that nobody has started. Returns false if none may be. */
  private boolean tryNext(StateView base, ObjIntConsumer<StateView> run) {
    int position = nextUnclaimed.get();
    if (!mayTry(position)) {
      return false;
    }
    if (nextUnclaimed.compareAndSet(position, position + 1) && chosen.get(position)) {
      run.accept(base, position);
    }
    return true;
  }

  private void helpWith(StateView base, int position) {
    long began = System.nanoTime();
    runAhead(base, position);
    help.spend(position, System.nanoTime() - began);
  }

  private void runAhead(StateView base, int position) {
    attempts.compareAndSet(position, null, attempt(position, base));
  }

  private Optional<OptimisticTransaction> attempt(int position, StateView base) {
    if (!(receipts.get(position) instanceof TransactionReceipt.Packed packed)) {
      return Optional.empty();
    }
    try {
      Set<PublicKey> signers = keys.apply(position);
      return Optional.of(pending.runAhead(new OptimisticState(base, committed), packed, signers));
    } catch (RuntimeException _) {
      return Optional.empty(); // If the failure is real, it comes again in the transaction's turn.
    }
  }
}
