package dev.nyala.node.dev;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.production.BlockMaker;
import dev.nyala.chain.production.OwnBlockStarts;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.production.SignatureProviders;
import dev.nyala.chain.transactions.BlockSource;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Builds every block of a development chain. A block never waits for its time: the clock is moved
 * up to it.
 */
public final class DevProducer implements BlockMaker, BlockSource {
  /** Longer than the chain lets any transaction run, so that none is put off for want of time. */
  private static final Duration TRANSACTION_TIME = Duration.ofMinutes(1);

  private final Chain chain;
  private final EventLoop loop;
  private final TransactionPool pool;
  private final DevClock clock;
  private final BlockPace pace;
  private final OwnBlockStarts starts;
  private final SignatureProviders signers = SignatureProviders.of(DevKeys.SYSTEM);
  private volatile RuntimeOptions options;
  private volatile boolean paused;
  private volatile long pauseAt = ChainSettings.NO_BLOCK_LIMIT;

  // These belong to the chain's loop.
  private @Nullable BlockBuilder open;
  private boolean holdsTransactions;
  private BlockTimestamp nextSlot = BlockTimestamp.ZERO;
  private EventLoop.Timer timer = () -> {};
  private boolean running;

  public DevProducer(
      Chain chain, TransactionPool pool, RuntimeOptions options, DevClock clock, BlockPace pace) {
    this.chain = chain;
    this.pool = pool;
    this.options = options;
    this.clock = clock;
    this.pace = pace;
    loop = chain.runtime().loop();
    starts = new OwnBlockStarts(chain);
    pool.setMaxTransactionMicros(options.maxTransactionMicros());
    pool.onAccepted(_ -> holdsTransactions = true);
  }

  @Override
  public void start() {
    loop.execute(() -> {
      running = true;
      pool.start(this);
      planNext();
    });
  }

  /** What was accepted is kept. */
  @Override
  public CompletableFuture<?> stop() {
    return loop.call(() -> {
      finishOpenBlock();
      running = false;
      timer.cancel();
      return this;
    });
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
        loop.call(() -> {
          BlockTimestamp earliest = finishOpenBlock().timestamp().next();
          nextSlot = Collections.max(List.of(earliest, BlockTimestamp.of(TimePoint.of(time))));
          return seal();
        }));
  }

  /** Votes are cast on the side loop, in the order of the blocks. */
  private CompletableFuture<BlockState> afterVote(CompletableFuture<BlockState> block) {
    return block.thenCompose(made -> chain.runtime().sideLoop().call(() -> made));
  }

  @Override
  public @Nullable Open blockForTransactions() {
    if (!running) {
      return null;
    }
    BlockBuilder block = openBlock();
    block.pending().setPolicy(options.policy());
    return new Open(block, loop.instant().plus(TRANSACTION_TIME));
  }

  @Override
  public void afterTransactions(boolean blockIsFull) {
    if (blockIsFull || (pace.instant() && holdsTransactions && !isPaused())) {
      seal();
    } else {
      chain.production().publishPending();
    }
  }

  private BlockBuilder openBlock() {
    if (open == null) {
      open = starts.start(nextSlot, 0, options.policy());
    }
    return open;
  }

  @CanIgnoreReturnValue
  private BlockState seal() {
    if (!running) {
      throw ErrorCode.PRODUCER.because("the development chain is stopping");
    }
    openBlock();
    open = null;
    holdsTransactions = false;
    BlockState made = chain.production().commit(signers).state();
    pool.onBlockEnded(true);
    planNext();
    return made;
  }

  @CanIgnoreReturnValue
  private BlockState finishOpenBlock() {
    if (holdsTransactions) {
      return seal();
    }
    if (open != null) {
      open = null;
      chain.production().abort();
      pool.onBlockEnded(false);
    }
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
    pool.wake();
  }

  private void onSlot() {
    if (!isPaused()) {
      seal();
    }
  }

  @Override
  public boolean isPaused() {
    return paused || chain.view().head().blockNum() >= pauseAt;
  }

  @Override
  public void pause() {
    paused = true;
  }

  @Override
  public void pauseAt(long blockNum) {
    if (blockNum <= chain.view().head().blockNum()) {
      throw ErrorCode.INVALID_PAUSE_AT_BLOCK_REQUEST.because(
          "block " + blockNum + " has been made already");
    }
    pauseAt = blockNum;
  }

  @Override
  public void resume() {
    paused = false;
    pauseAt = ChainSettings.NO_BLOCK_LIMIT;
    loop.execute(() -> {
      if (running) {
        finishOpenBlock();
        planNext();
      }
    });
  }

  @Override
  public RuntimeOptions options() {
    return options;
  }

  @Override
  public synchronized void changeOptions(UnaryOperator<RuntimeOptions> change) {
    options = change.apply(options);
    pool.setMaxTransactionMicros(options.maxTransactionMicros());
  }

  @Override
  public OwnBlockStarts starts() {
    return starts;
  }
}
