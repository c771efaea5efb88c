package dev.nyala.chain.production;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.transactions.BlockSource;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Owns the block that this node is building, and the operator's switches for production. Its {@link
 * BlockSchedule} decides when to open and commit blocks. A node with no producer names has a
 * producer too, which only opens speculative blocks to try transactions in.
 *
 * <p>Any thread may start, stop, pause or configure it. The open block belongs to the chain's loop.
 */
public final class Producer {
  private static final Logger LOG = LoggerFactory.getLogger("producer_plugin");

  private final Chain chain;
  private final TransactionPool pool;
  private final OwnBlockStarts starts;
  private volatile @Nullable BlockSchedule schedule;
  private volatile RuntimeOptions options;
  private volatile boolean paused;
  private volatile long pauseAt = ChainSettings.NO_BLOCK_LIMIT;
  private @Nullable BlockBuilder open;
  private @Nullable AppliedBlock signed;
  private boolean running;

  public Producer(Chain chain, TransactionPool pool, RuntimeOptions options) {
    this.chain = chain;
    this.pool = pool;
    this.options = options;
    starts = new OwnBlockStarts(chain);
    pool.setMaxTransactionMicros(options.maxTransactionMicros());
  }

  public Chain chain() {
    return chain;
  }

  public TransactionPool pool() {
    return pool;
  }

  public OwnBlockStarts starts() {
    return starts;
  }

  /** Call it once the chain has caught up with its own disk. */
  public void start(BlockSchedule schedule) {
    this.schedule = schedule;
    chain
        .runtime()
        .loop()
        .execute(
            () -> {
              running = true;
              pool.start(schedule);
              schedule.start();
              // A block that held up the start is tried again, now that a slot of ours can
              // interrupt
              // it.
              chain.pauseAt(pauseAt);
            });
  }

  /** Completes once no further block will be opened. */
  public CompletableFuture<?> stop() {
    return chain
        .runtime()
        .loop()
        .call(
            () -> {
              if (running) {
                requireNonNull(schedule).stop();
                running = false;
                abort();
              }
              return this;
            });
  }

  public RuntimeOptions options() {
    return options;
  }

  /** If the change throws, nothing changes. */
  public synchronized void changeOptions(UnaryOperator<RuntimeOptions> change) {
    options = change.apply(options);
    pool.setMaxTransactionMicros(options.maxTransactionMicros());
  }

  /** Whether the operator or the schedule has paused production. */
  public boolean isPaused() {
    BlockSchedule current = schedule;
    return paused || (current != null && current.isPaused());
  }

  boolean isPausedByOperator() {
    return paused;
  }

  public void pause() {
    paused = true;
    LOG.info("Producer paused.");
  }

  /** Neither produces nor applies any block after this one, until resumed. */
  public void pauseAt(long blockNum) {
    long head = chain.view().head().blockNum();
    if (blockNum <= head) {
      throw ErrorCode.INVALID_PAUSE_AT_BLOCK_REQUEST.because(
          "block " + blockNum + " is not after the head, which is block " + head);
    }
    pauseAt = blockNum;
    chain.pauseAt(blockNum);
    LOG.info("Set pause at block #{}", blockNum);
  }

  /** Whether the head has reached the block at which to pause or to terminate. */
  public boolean hasReachedLastBlock() {
    return chain.view().head().blockNum() >= Math.min(pauseAt, chain.settings().terminateAt());
  }

  public void resume() {
    LOG.info("Producer resumed.");
    paused = false;
    pauseAt = ChainSettings.NO_BLOCK_LIMIT;
    chain.pauseAt(pauseAt);
    BlockSchedule current = schedule;
    if (current != null) {
      current.resume();
    }
  }

  public boolean isRunning() {
    return running;
  }

  public boolean hasOpenBlock() {
    return open != null;
  }

  /** Whether the open block is one that this node will sign. */
  public boolean isProducing() {
    return open != null && open.isProducing();
  }

  /** Whether the open block is signed, and so takes no more transactions. */
  boolean isSigned() {
    return signed != null;
  }

  /**
   * Opens a block to sign, in place of any open one.
   *
   * @throws ChainException if the chain refuses such a block; none is open then
   */
  public void openOwnBlock(BlockTimestamp slot, int confirmed) {
    abort();
    try {
      open = starts.start(slot, confirmed, options.policy());
    } catch (ChainException refusal) {
      chain.production().abort();
      throw refusal;
    }
  }

  /** Opens a block that is never signed, in place of any open one. */
  void openSpeculativeBlock(BlockTimestamp slot) {
    abort();
    BlockMode mode =
        chain.settings().readMode() == ReadMode.SPECULATIVE
            ? BlockMode.SPECULATING
            : BlockMode.TRYING;
    open = chain.production().start(slot, 0, List.of(), mode, options.policy());
  }

  /** The open block, for the pool to fill until the deadline under the operator's latest policy. */
  public BlockSource.Open blockUntil(Instant deadline) {
    BlockBuilder block = requireNonNull(open);
    block.pending().setPolicy(options.policy());
    return new BlockSource.Open(block, deadline);
  }

  /**
   * Signs the open block and makes it the head.
   *
   * @throws ChainException if it cannot be signed; it is discarded then
   */
  @CanIgnoreReturnValue
  public BlockState commit(BlockBuilder.Signer signer) {
    BlockState made = sign(signer).state();
    commitSigned();
    return made;
  }

  /** The first half of {@link #commit}. Nobody sees the block before {@link #commitSigned}. */
  AppliedBlock sign(BlockBuilder.Signer signer) {
    try {
      signed = chain.production().sign(signer);
      return signed;
    } catch (ChainException refusal) {
      abort();
      throw refusal;
    }
  }

  void commitSigned() {
    AppliedBlock block = requireNonNull(signed);
    open = null;
    signed = null;
    try {
      chain.production().commit(block);
    } catch (ChainException refusal) {
      pool.onBlockEnded(false);
      throw refusal;
    }
    pool.onBlockEnded(true);
  }

  /** Discards the open block, if there is one. */
  public void abort() {
    if (open != null) {
      open = null;
      signed = null;
      chain.production().abort();
      pool.onBlockEnded(false);
    }
  }

  /** The chain has discarded the open block to apply a received one. */
  void onBlockDropped() {
    open = null;
    pool.onBlockEnded(false);
  }
}
