package dev.nyala.chain.production;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.Rounds;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.transactions.BlockSource;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills this node's slots with blocks, and between them keeps a speculative block for trying
 * transactions. A node with no producer names has one too.
 */
public final class Producer implements ChainListener, BlockSource, BlockMaker {
  private static final Logger LOG = LoggerFactory.getLogger("producer_plugin");

  /** How long a slot of ours waits for received blocks before it interrupts them. */
  private static final Duration GRACE = Duration.ofMillis(200);

  /** A block that is started later than this before its deadline is left for the next slot. */
  private static final Duration MIN_BUILD_TIME = Duration.ofMillis(20);

  private static final Duration SPECULATION_LIMIT = Duration.ofMinutes(1);

  private final Chain chain;
  private final EventLoop loop;
  private final ProducerSettings settings;
  private final TransactionPool pool;
  private final ProductionGate gate;
  private final OwnBlockStarts starts;
  private final List<EventLoop.Timer> timers = new ArrayList<>();
  private volatile RuntimeOptions options;

  private @Nullable Open open;
  private @Nullable Instant nextOwnStart;
  private BlockTimestamp speculatedIn = BlockTimestamp.ZERO;
  private boolean ownSlotIsNext;
  private boolean running;
  private String lastObjection = "";

  /** Make it before the chain catches up, and {@link #start} it after. */
  public Producer(
      Chain chain, TransactionPool pool, ProducerSettings settings, RuntimeOptions options) {
    this.chain = chain;
    this.pool = pool;
    this.settings = settings;
    this.options = options;
    loop = chain.runtime().loop();
    gate = new ProductionGate(chain, settings);
    starts = new OwnBlockStarts(chain);
    pool.setMaxTransactionMicros(options.maxTransactionMicros());
  }

  @Override
  public void start() {
    loop.execute(() -> {
      running = true;
      gate.forgiveMissingVotes();
      chain.subscribe(this);
      pool.start(this);
      plan();
    });
  }

  @Override
  public CompletableFuture<?> stop() {
    return loop.call(() -> {
      running = false;
      cancelTimers();
      closeBlock();
      return this;
    });
  }

  @Override
  public boolean isPaused() {
    return gate.isPaused();
  }

  @Override
  public void pause() {
    gate.pause();
  }

  @Override
  public void pauseAt(long blockNum) {
    gate.pauseAt(blockNum);
  }

  @Override
  public void resume() {
    gate.resume();
    loop.execute(this::planUnlessBusy);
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

  @Override
  public void onIdle() {
    plan();
  }

  @Override
  public void onPendingDropped() {
    open = null;
    pool.onBlockEnded(false);
  }

  private void planUnlessBusy() {
    if (!chain.production().hasBlocksToApply()) {
      plan();
    }
  }

  /** Starts a block if the next slot is ours, and otherwise waits for the first that is. */
  private void plan() {
    if (!running || (open != null && open.isProducing())) {
      return;
    }
    cancelTimers();
    ChainView view = chain.view();
    ownSlotIsNext = false;
    if (gate.isHeldAt(view.head())) {
      return;
    }
    BlockTimestamp slot = nextSlot(view.head());
    if (gate.isOurs(view.head(), slot) && mayFill(view, slot)) {
      ownSlotIsNext = true;
      Instant start = slots().start(slot);
      if (BlockTiming.startsRound(slot) && loop.instant().isBefore(start)) {
        wakeAt(start);
        return;
      }
      if (tryStart(view.head(), slot)) {
        return;
      }
      ownSlotIsNext = false;
    }
    waitForOwnSlot(view.head(), slot.next());
    if (open != null && open.deadline().isBefore(loop.instant())) {
      closeBlock();
    }
    pool.wake();
  }

  private BlockTimestamp nextSlot(BlockState head) {
    BlockTimestamp slot = head.slotAfter(loop.instant());
    // Falling behind the round's early deadlines is made up for; only a slot that is all but over
    // is given up.
    return slot.toInstant().isBefore(loop.instant().plus(MIN_BUILD_TIME)) ? slot.next() : slot;
  }

  private boolean mayFill(ChainView view, BlockTimestamp slot) {
    String objection = gate.objection(view, slot, options).orElse("");
    if (!objection.isEmpty() && !objection.equals(lastObjection)) {
      LOG.warn("Not producing block {}: {}", view.head().blockNum() + 1, objection);
    }
    lastObjection = objection;
    return objection.isEmpty();
  }

  private boolean tryStart(BlockState head, BlockTimestamp slot) {
    closeBlock();
    try {
      open =
          new Open(
              starts.start(slot, gate.toConfirm(head, slot), options.policy()),
              slots().deadline(slot));
    } catch (ChainException refusal) {
      LOG.error("Could not start block {}: {}", head.blockNum() + 1, refusal.getMessage());
      chain.production().abort();
      return false;
    }
    timers.add(loop.schedule(Duration.between(loop.instant(), open.deadline()), this::commit));
    pool.wake();
    return true;
  }

  private void commit() {
    if (open == null || !open.isProducing()) {
      return;
    }
    cancelTimers();
    BlockTimestamp slot = open.builder().plan().timestamp();
    open = null;
    try {
      chain.production().commit(settings.signers());
      pool.onBlockEnded(true);
    } catch (ChainException refusal) {
      LOG.error("Could not produce the block for {}: {}", slot, refusal.getMessage());
      pool.onBlockEnded(false);
    }
    // The chain says when it is idle; this is for when received blocks keep it busy.
    waitForOwnSlot(chain.view().head(), slot.next());
  }

  private void waitForOwnSlot(BlockState head, BlockTimestamp from) {
    nextOwnStart = null;
    if (settings.names().isEmpty()) {
      return;
    }
    // Under Savanna the schedule may change with time alone, so a node with no slot looks again
    // after a while.
    long horizon = from.slot() + (long) Rounds.SLOTS * head.activeSchedule().producers().size();
    BlockTimestamp slot = from;
    while (slot.slot() < horizon && !gate.isOurs(head, slot)) {
      slot = slot.next();
    }
    Instant start = slot.toInstant().minusMillis(BlockTimestamp.INTERVAL_MILLIS);
    nextOwnStart = lastObjection.isEmpty() && slot.slot() < horizon ? start : null;
    wakeAt(start);
  }

  private void wakeAt(Instant time) {
    timers.add(
        loop.schedule(Duration.between(loop.instant(), time).plusMillis(1), this::planUnlessBusy));
    if (lastObjection.isEmpty()) {
      timers.add(chain.production().yieldAt(time.plus(GRACE)));
    }
  }

  @Override
  public @Nullable Open blockForTransactions() {
    Instant now = loop.instant();
    if (open != null && open.isProducing()) {
      open.builder().pending().setPolicy(options.policy());
      return now.isBefore(open.deadline()) ? open : null;
    }
    BlockState head = chain.view().head();
    if (!running || ownSlotIsNext || gate.isHeldAt(head) || chain.production().hasBlocksToApply()) {
      return null;
    }
    BlockTimestamp current = head.slotAfter(now);
    if (open == null || !current.equals(speculatedIn)) {
      closeBlock();
      speculatedIn = current;
      // As in nodeos, only a producer goes by the clock: clients take expirations from the head.
      BlockTimestamp slot = settings.names().isEmpty() ? head.timestamp().next() : current;
      BlockMode mode =
          chain.settings().readMode() == ReadMode.SPECULATIVE
              ? BlockMode.SPECULATING
              : BlockMode.TRYING;
      open =
          new Open(
              chain.production().start(slot, 0, List.of(), mode, options.policy()),
              Objects.requireNonNullElse(nextOwnStart, now.plus(SPECULATION_LIMIT)));
    }
    open.builder().pending().setPolicy(options.policy());
    return open;
  }

  @Override
  public void afterTransactions(boolean blockIsFull) {
    chain.production().publishPending();
    if (blockIsFull && open != null) {
      if (open.isProducing()) {
        commit();
      } else {
        closeBlock();
      }
    }
  }

  private void closeBlock() {
    if (open != null) {
      open = null;
      chain.production().abort();
      pool.onBlockEnded(false);
    }
  }

  private void cancelTimers() {
    timers.forEach(EventLoop.Timer::cancel);
    timers.clear();
  }

  private BlockTiming slots() {
    return new BlockTiming(options.produceBlockOffsetMs());
  }
}
