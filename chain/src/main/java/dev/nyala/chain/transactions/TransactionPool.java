package dev.nyala.chain.transactions;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes transactions from any thread, recovers their keys on the workers, and tries them on the
 * chain's loop.
 */
public final class TransactionPool implements ChainListener {
  private static final long MAX_TAKEN_BACK_BYTES = 32 << 20;

  /**
   * One publication of the state serves a slice; between slices the loop's timers get their turn.
   */
  private static final int SLICE_TRANSACTIONS = 64;

  private static final long SLICE_MILLIS = 5;
  private static final Duration SWEEP_INTERVAL = Duration.ofSeconds(1);

  private final Chain chain;
  private final EventLoop loop;
  private final PoolSettings settings;
  private final TransactionQueue queue;
  private final SubjectiveBilling billing;
  private final TransactionProcessor attempts;
  private final WorkerShare workers;
  private final List<Consumer<PackedTransaction>> acceptanceListeners =
      new CopyOnWriteArrayList<>();
  private final List<Consumer<TransactionResult>> resultListeners = new CopyOnWriteArrayList<>();
  private final AtomicLong recoveringBytes = new AtomicLong();

  /** Those in the block being produced, and those that it had no room for. */
  private final List<QueuedTransaction> inBlock = new ArrayList<>();

  private final List<QueuedTransaction> postponed = new ArrayList<>();

  private @Nullable BlockSource source;
  private boolean wakePosted;
  private volatile int size;

  public TransactionPool(Chain chain, PoolSettings settings) {
    this.chain = chain;
    this.settings = settings;
    loop = chain.runtime().loop();
    workers = new WorkerShare(chain.runtime()::runOnWorker, chain.runtime().parallelism());
    queue = new TransactionQueue(settings.maxQueuedBytes());
    billing = new SubjectiveBilling(settings.billing());
    attempts = new TransactionProcessor(loop, settings.signatures(), billing);
  }

  /** On the loop. Until now transactions only wait. */
  public void start(BlockSource blocks) {
    source = blocks;
    chain.subscribe(this);
    sweep();
  }

  public SubjectiveBilling billing() {
    return billing;
  }

  public TransactionOutcomes outcomes() {
    return attempts.outcomes;
  }

  /** How many were waiting a moment ago. */
  public int size() {
    return size;
  }

  public void setMaxTransactionMicros(long micros) {
    attempts.setMaxMicros(micros);
  }

  /** Hears, on the loop, of each incoming transaction that succeeded. */
  public void onAccepted(Consumer<PackedTransaction> listener) {
    acceptanceListeners.add(listener);
  }

  /** Hears, on the loop and before its sender does, how each incoming transaction ran. */
  public void onResult(Consumer<TransactionResult> listener) {
    resultListeners.add(listener);
  }

  /**
   * Completes on the loop with how the transaction ran, or fails if it was refused without running.
   */
  public CompletableFuture<TransactionResult> submit(PackedTransaction packed, boolean fromApi) {
    return submit(packed, fromApi, false);
  }

  private CompletableFuture<TransactionResult> submit(
      PackedTransaction packed, boolean fromApi, boolean isUnbilled) {
    try {
      requireUndelayed(packed);
    } catch (ChainException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
    long bytes = QueuedTransaction.sizeOf(packed);
    if (recoveringBytes.addAndGet(bytes) > settings.maxQueuedBytes()) {
      recoveringBytes.addAndGet(-bytes);
      return CompletableFuture.failedFuture(
          ErrorCode.TX_RESOURCE_EXHAUSTION.because(
              "too many transactions are waiting; send it again later"));
    }
    var answer = new CompletableFuture<TransactionResult>();
    workers.execute(
        () -> {
          try {
            QueuedTransaction queued =
                recover(
                    packed,
                    fromApi
                        ? QueuedTransaction.Kind.INCOMING_API
                        : QueuedTransaction.Kind.INCOMING_P2P);
            queued.answer = answer;
            queued.isUnbilled = isUnbilled;
            loop.execute(
                () -> {
                  recoveringBytes.addAndGet(-bytes);
                  enqueue(queued);
                });
          } catch (ChainException error) {
            recoveringBytes.addAndGet(-bytes);
            answer.completeExceptionally(error);
          }
        });
    return answer;
  }

  /** As {@link #submit}, for one that the node itself sends: a failure counts against nobody. */
  public CompletableFuture<TransactionResult> submitUnbilled(PackedTransaction packed) {
    return submit(packed, true, true);
  }

  /** No new transaction may be delayed, whether it is for a block or a dry run. */
  public static void requireUndelayed(PackedTransaction packed) {
    if (packed.transaction().delaySec() != 0) {
      throw ErrorCode.TRANSACTION.because(
          "delayed transactions are no longer taken; set delay_sec to 0");
    }
  }

  private QueuedTransaction recover(PackedTransaction packed, QueuedTransaction.Kind kind) {
    KeyRecovery recovery =
        KeyRecovery.of(
            packed,
            chain.chainId(),
            chain.services().clock(),
            settings.maxSignatureSize(),
            attempts.maxMicros());
    return new QueuedTransaction(
        packed, recovery.keys(), kind, recovery.micros() * settings.signatureBillPercent() / 100);
  }

  private void enqueue(QueuedTransaction transaction) {
    queue.add(transaction);
    wake();
  }

  /** On the loop. */
  public List<QueuedTransaction.Listing> list() {
    return queue
        .all()
        .map(each -> new QueuedTransaction.Listing(each.packed, each.kind, each.billedMicros))
        .toList();
  }

  /** On the loop: a block may be open for the transactions that wait. */
  public void wake() {
    if (!wakePosted) {
      wakePosted = true;
      loop.execute(this::runSlice);
    }
  }

  /**
   * On the loop: the block being built has ended. Unless it was committed, its transactions wait
   * for another.
   */
  public void onBlockEnded(boolean committed) {
    postponed.reversed().forEach(queue::putBack);
    if (!committed) {
      inBlock.reversed().forEach(queue::putBack);
    }
    postponed.clear();
    inBlock.clear();
  }

  private void runSlice() {
    wakePosted = false;
    BlockSource.Open block =
        source == null || queue.isEmpty() ? null : source.blockForTransactions();
    if (source == null || block == null) {
      return;
    }
    // Those that have run before wait for a block that will be signed.
    boolean onlyIncoming = !block.isProducing();
    if (!queue.has(onlyIncoming)) {
      return;
    }
    var answers = new ArrayList<Runnable>();
    long sliceEnd = loop.millis() + SLICE_MILLIS;
    boolean hasTime = true;
    for (int i = 0;
        hasTime && i < SLICE_TRANSACTIONS && !isFull(block) && loop.millis() < sliceEnd;
        i++) {
      QueuedTransaction next = queue.poll(onlyIncoming);
      if (next == null) {
        break;
      }
      hasTime = attempt(next, block, answers);
    }
    source.afterTransactions(
        isFull(block) || (!block.isProducing() && !postponed.isEmpty() && hasTime));
    answers.forEach(Runnable::run);
    if (hasTime) {
      wake();
    }
  }

  private boolean isFull(BlockSource.Open block) {
    PendingBlock pending = block.builder().pending();
    return pending.cpuLeft() < settings.minCpuLeft() || pending.netLeft() < settings.minNetLeft();
  }

  /** Returns false if the block's time is up. */
  private boolean attempt(
      QueuedTransaction queued, BlockSource.Open block, List<Runnable> answers) {
    TransactionResult result;
    try {
      result = attempts.run(queued, block);
    } catch (ChainException refusal) {
      queued.refuse(refusal);
      return true;
    }
    ChainException error = result.error();
    if (error != null && TransactionProcessor.deservesAnotherBlock(error)) {
      postponed.add(queued);
      return error.errorCode() != ErrorCode.DEADLINE;
    }
    CompletableFuture<TransactionResult> answer = queued.answer;
    queued.answer = null;
    if (result.receipt() != null) {
      queued.billedMicros = result.receipt().cpuUsageUs();
      queued.kind = QueuedTransaction.Kind.ABORTED;
      if (block.isProducing()) {
        inBlock.add(queued);
      } else if (settings.keepsApplied()) {
        queue.add(queued);
      }
      if (answer != null) {
        acceptanceListeners.forEach(listener -> listener.accept(queued.packed));
      }
    }
    if (answer != null) {
      resultListeners.forEach(listener -> listener.accept(result));
      answers.add(() -> answer.complete(result));
    }
    return true;
  }

  @Override
  public void onBlockApplied(AppliedBlock applied) {
    billing.onBlock(applied.block());
    if (queue.isEmpty()) {
      return;
    }
    for (TransactionReceipt receipt : applied.block().transactions()) {
      QueuedTransaction landed = queue.remove(receipt.id());
      if (landed != null) {
        landed.refuse(
            ErrorCode.TX_DUPLICATE.because(
                "transaction " + receipt.id() + " is in block " + applied.block().blockNum()));
      }
    }
  }

  @Override
  public void onBlocksUndone(List<BlockState> blocks) {
    if (!settings.keepsApplied()) {
      return;
    }
    // Of a very deep fork only the newest blocks: the others' transactions have mostly expired.
    var bodies = new ArrayDeque<SignedBlock>();
    long bytes = 0;
    for (int i = blocks.size() - 1; i >= 0 && bytes < MAX_TAKEN_BACK_BYTES; i--) {
      bodies.push(requireNonNull(chain.blocks().byId(blocks.get(i).id())));
      bytes += bodies.element().packedSize();
    }
    workers.execute(
        () -> {
          for (TransactionReceipt receipt :
              bodies.stream().flatMap(block -> block.transactions().stream()).toList()) {
            if (receipt instanceof TransactionReceipt.Packed packed) {
              takeBack(packed.trx());
            }
          }
        });
  }

  private void takeBack(PackedTransaction packed) {
    try {
      QueuedTransaction queued = recover(packed, QueuedTransaction.Kind.FORKED);
      loop.execute(() -> enqueue(queued));
    } catch (ChainException _) {
      // Its signatures give no key, as a trusted producer's may, or take too long.
    }
  }

  private void sweep() {
    TimePoint headTime = chain.view().head().timestamp().toTimePoint();
    TimePoint now = TimePoint.of(loop.instant());
    // A node whose head is late runs transactions at the head's time, so each gets its turn first.
    List<QueuedTransaction> late =
        queue.all().filter(each -> each.packed.expiration().toTimePoint().isBefore(now)).toList();
    for (QueuedTransaction expired : late) {
      if (!expired.isOverdue) {
        expired.isOverdue = true;
        continue;
      }
      queue.remove(expired.id());
      expired.refuse(
          ErrorCode.EXPIRED_TX.because(
              "transaction "
                  + expired.id()
                  + " expired at "
                  + expired.packed.expiration()
                  + " while it waited for a block"));
    }
    billing.sweep(headTime, loop.instant());
    size = queue.size();
    loop.schedule(SWEEP_INTERVAL, this::sweep);
  }
}
