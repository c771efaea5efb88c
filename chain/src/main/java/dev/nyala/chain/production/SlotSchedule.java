package dev.nyala.chain.production;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.Rounds;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainView;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's {@link BlockSchedule}: produces a block in each slot of its own producers, and between
 * those keeps a speculative block open.
 */
public final class SlotSchedule implements BlockSchedule, ChainListener {
  private static final Logger LOG = LoggerFactory.getLogger("producer_plugin");

  /** How long into our own slot a received block may still run before it is interrupted. */
  private static final Duration GRACE = Duration.ofMillis(200);

  /** A block that is started later than this before its deadline is left for the next slot. */
  private static final Duration MIN_BUILD_TIME = Duration.ofMillis(20);

  private static final Duration SPECULATION_LIMIT = Duration.ofMinutes(1);

  private final Chain chain;
  private final EventLoop loop;
  private final ProducerSettings settings;
  private final Producer producer;
  private final ProductionGate gate;
  private final BlockGuard guard;

  private final List<EventLoop.Timer> timers = new ArrayList<>();

  /** The slot of the open block, if it is one to sign. */
  private BlockTimestamp ownSlot = BlockTimestamp.ZERO;

  /** When the open block must be signed, or give way to one that will be. */
  private Instant deadline = Instant.EPOCH;

  private @Nullable Instant nextOwnStart;
  private BlockTimestamp speculatedIn = BlockTimestamp.ZERO;
  private boolean ownSlotIsNext;

  private String lastObjection = "";

  /** Make it before the chain catches up, so that it sees the blocks signed before a restart. */
  public SlotSchedule(Producer producer, ProducerSettings settings) {
    this(producer, settings, BlockGuard.NONE);
  }

  public SlotSchedule(Producer producer, ProducerSettings settings, BlockGuard guard) {
    this.guard = guard;
    this.producer = producer;
    this.settings = settings;
    chain = producer.chain();
    loop = chain.runtime().loop();
    gate = new ProductionGate(producer, settings, guard);
    if (settings.startPaused()) {
      producer.pause();
    }
  }

  @Override
  public void start() {
    if (!settings.names().isEmpty()) {
      LOG.info("Launching block production for {} producers", settings.names().size());
    }
    gate.forgiveMissingVotes();
    chain.subscribe(this);
    plan();
  }

  @Override
  public void stop() {
    cancelTimers();
  }

  @Override
  public boolean isPaused() {
    return gate.votesAreMissing();
  }

  @Override
  public void resume() {
    gate.forgiveMissingVotes();
    replan();
  }

  /** Looks again whether to start a block, because an objection may have gone. Any thread. */
  public void replan() {
    loop.execute(this::planUnlessBusy);
  }

  /** What would keep this node from producing if its turn came now, the guard aside. */
  public Optional<String> hindrance() {
    return gate.hindrance(chain.view());
  }

  /** What this node knows to have been signed in the names of its producers. */
  public Map<Name, Watermark> watermarks() {
    return gate.watermarks();
  }

  @Override
  public void onIdle() {
    plan();
  }

  @Override
  public void onPendingDropped() {
    producer.onBlockDropped();
  }

  private void planUnlessBusy() {
    if (!chain.production().hasBlocksToApply()) {
      plan();
    }
  }

  /** Starts a block if the next slot is ours, and otherwise waits for the first that is. */
  private void plan() {
    if (!producer.isRunning() || producer.isProducing()) {
      return;
    }
    cancelTimers();
    ChainView view = chain.view();
    ownSlotIsNext = false;
    if (producer.hasReachedLastBlock()) {
      return;
    }
    BlockTimestamp slot = nextSlot(view.head());
    if (gate.isOurs(view.head(), slot) && mayFill(view, slot)) {
      ownSlotIsNext = true;
      Instant start = timing().start(slot);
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
    if (deadline.isBefore(loop.instant())) {
      producer.abort();
    }
    producer.pool().wake();
  }

  private BlockTimestamp nextSlot(BlockState head) {
    BlockTimestamp slot = head.slotAfter(loop.instant());
    // A block that has missed its early deadline is still made, unless its slot is nearly over.
    return slot.toInstant().isBefore(loop.instant().plus(MIN_BUILD_TIME)) ? slot.next() : slot;
  }

  private boolean mayFill(ChainView view, BlockTimestamp slot) {
    String objection = gate.objection(view, slot).orElse("");
    if (!objection.isEmpty() && !objection.equals(lastObjection)) {
      LOG.warn("Not producing block because {}, block {}", objection, slot);
    }
    lastObjection = objection;
    return objection.isEmpty();
  }

  private boolean tryStart(BlockState head, BlockTimestamp slot) {
    try {
      producer.openOwnBlock(slot, gate.toConfirm(head, slot));
    } catch (ChainException refusal) {
      LOG.error("Could not start block {}: {}", head.blockNum() + 1, refusal.getMessage());
      return false;
    }
    ownSlot = slot;
    deadline = timing().deadline(slot);
    timers.add(loop.schedule(Duration.between(loop.instant(), deadline), this::commit));
    producer.pool().wake();
    return true;
  }

  private void commit() {
    if (!producer.isProducing() || producer.isSigned()) {
      return;
    }
    cancelTimers();
    CompletableFuture<Boolean> approval;
    try {
      approval = guard.approve(producer.sign(settings.signers()).block());
    } catch (ChainException refusal) {
      guard.onSigningFailed();
      giveUpSlot(refusal.getMessage());
      return;
    }
    if (approval.isDone()) {
      publishIf(approval.join());
    } else {
      chain.runtime().watch(approval.thenAcceptAsync(this::publishIf, loop));
    }
  }

  private void publishIf(boolean isApproved) {
    if (!producer.isSigned()) {
      return; // The producer was stopped while it waited.
    }
    if (!isApproved) {
      producer.abort();
      giveUpSlot("the fail-over group did not confirm it");
      return;
    }
    try {
      producer.commitSigned();
    } catch (ChainException refusal) {
      giveUpSlot(refusal.getMessage());
      return;
    }
    // The chain calls onIdle next, unless received blocks keep it busy. This timer covers that
    // case.
    waitForOwnSlot(chain.view().head(), ownSlot.next());
  }

  private void giveUpSlot(@Nullable String cause) {
    LOG.error("Could not produce the block for {}: {}", ownSlot, cause);
    waitForOwnSlot(chain.view().head(), ownSlot.next());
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
    if (producer.isProducing()) {
      return now.isBefore(deadline) && !producer.isSigned() ? producer.blockUntil(deadline) : null;
    }
    BlockState head = chain.view().head();
    if (!producer.isRunning()
        || ownSlotIsNext
        || producer.hasReachedLastBlock()
        || chain.production().hasBlocksToApply()) {
      return null;
    }
    BlockTimestamp current = head.slotAfter(now);
    if (!producer.hasOpenBlock() || !current.equals(speculatedIn)) {
      speculatedIn = current;
      // As in nodeos, only a producer goes by the clock: clients take expirations from the head.
      producer.openSpeculativeBlock(settings.names().isEmpty() ? head.timestamp().next() : current);
      deadline = Objects.requireNonNullElse(nextOwnStart, now.plus(SPECULATION_LIMIT));
    }
    return producer.blockUntil(deadline);
  }

  @Override
  public void afterTransactions(boolean blockIsFull) {
    chain.production().publishPending();
    if (blockIsFull) {
      if (producer.isProducing()) {
        commit();
      } else {
        producer.abort();
      }
    }
  }

  private void cancelTimers() {
    timers.forEach(EventLoop.Timer::cancel);
    timers.clear();
  }

  private BlockTiming timing() {
    return new BlockTiming(producer.options().produceBlockOffsetMs());
  }
}
