package dev.nyala.node.dev;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.production.BlockSchedule;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.SignatureProviders;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A development chain's {@link BlockSchedule}: makes blocks on demand, or at its {@link BlockPace}.
 * It never waits for a block's time, but moves the clock up to it.
 */
public final class DevSchedule implements BlockSchedule {
  /** Longer than any transaction may run, so that none is postponed to a later block. */
  private static final Duration TRANSACTION_TIME = Duration.ofMinutes(1);

  private final Chain chain;
  private final EventLoop loop;
  private final Producer producer;
  private final DevClock clock;
  private final BlockPace pace;

  private final SignatureProviders signers = SignatureProviders.of(DevKeys.SYSTEM);

  // These belong to the chain's loop.

  private boolean holdsTransactions;
  private BlockTimestamp nextSlot = BlockTimestamp.ZERO;
  private EventLoop.Timer timer = () -> {};

  public DevSchedule(Producer producer, DevClock clock, BlockPace pace) {
    this.producer = producer;
    this.clock = clock;
    this.pace = pace;
    chain = producer.chain();
    loop = chain.runtime().loop();
    producer.pool().onAccepted(_ -> holdsTransactions = true);
  }

  public Producer producer() {
    return producer;
  }

  @Override
  public void start() {
    planNext();
  }

  /** Transactions that were accepted get their block. */
  @Override
  public void stop() {
    finishOpenBlock();
    timer.cancel();
  }

  /**
   * Makes a block, and completes once it has been voted on, so that the next one can certify it.
   */
  CompletableFuture<BlockState> produce() {
    return afterVote(loop.call(this::seal));
  }

  /** Makes a block only if transactions wait for one. */
  CompletableFuture<BlockState> flush() {
    return afterVote(loop.call(this::finishOpenBlock));
  }

  /** Makes a block at this time, or as soon after it as one can follow the head. */
  CompletableFuture<BlockState> produceAt(Instant time) {
    return afterVote(
        loop.call(
            () -> {
              BlockTimestamp earliest = finishOpenBlock().timestamp().next();
              nextSlot = Collections.max(List.of(earliest, BlockTimestamp.of(TimePoint.of(time))));
              return seal();
            }));
  }

  /**
   * Makes a block for a transaction of the node's own, if that succeeds. It needs no signatures,
   * and is billed the least CPU that the chain allows.
   */
  CompletableFuture<TransactionResult> produceWith(PackedTransaction own) {
    return afterVote(
        loop.call(
            () -> {
              finishOpenBlock();
              TransactionResult result = pushUnsigned(own);
              if (result.error() == null) {
                seal();
              }
              return result;
            }));
  }

  private TransactionResult pushUnsigned(PackedTransaction own) {
    Open block = blockForTransactions();
    if (block == null) {
      throw ErrorCode.PRODUCER.because("the development chain is stopping");
    }
    try (ChainReader reader = chain.read()) {
      long least = GlobalPropertyRow.of(reader.state()).configuration().minTransactionCpuUsage();
      var request = TransactionRequest.input(own, Set.of(), SignatureCheck.SKIPPED, false);
      return block.builder().pending().push(request, CpuBudget.billed(least));
    }
  }

  /** Votes are cast on the side loop, in the order of the blocks. */
  private <T> CompletableFuture<T> afterVote(CompletableFuture<T> block) {
    return block.thenCompose(made -> chain.runtime().sideLoop().call(() -> made));
  }

  @Override
  public @Nullable Open blockForTransactions() {
    if (!producer.isRunning()) {
      return null;
    }
    openBlock();
    return producer.blockUntil(loop.instant().plus(TRANSACTION_TIME));
  }

  @Override
  public void afterTransactions(boolean blockIsFull) {
    if (blockIsFull || (pace.instant() && holdsTransactions && !producer.isPaused())) {
      seal();
    } else {
      chain.production().publishPending();
    }
  }

  private void openBlock() {
    if (!producer.hasOpenBlock()) {
      producer.openOwnBlock(nextSlot, 0);
    }
  }

  @CanIgnoreReturnValue
  private BlockState seal() {
    if (!producer.isRunning()) {
      throw ErrorCode.PRODUCER.because("the development chain is stopping");
    }
    openBlock();
    holdsTransactions = false;
    BlockState made = producer.commit(signers);
    planNext();
    return made;
  }

  @CanIgnoreReturnValue
  private BlockState finishOpenBlock() {
    if (holdsTransactions) {
      return seal();
    }
    producer.abort();
    return chain.view().head();
  }

  private void planNext() {
    BlockState head = chain.view().head();
    clock.catchUpTo(head.timestamp().toInstant());
    nextSlot = head.slotAfter(clock.instant());
    timer.cancel();
    if (pace.timed()) {
      timer = loop.schedule(Duration.between(clock.instant(), nextSlot.toInstant()), this::onSlot);
    }
    producer.pool().wake();
  }

  private void onSlot() {
    if (!producer.isPaused()) {
      seal();
    }
  }

  @Override
  public boolean isPaused() {
    return producer.hasReachedLastBlock();
  }

  @Override
  public void resume() {
    loop.execute(
        () -> {
          if (producer.isRunning()) {
            finishOpenBlock();
            planNext();
          }
        });
  }
}
