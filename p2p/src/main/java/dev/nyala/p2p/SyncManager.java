package dev.nyala.p2p;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.BlockReception;
import dev.nyala.chain.control.Chain;
import dev.nyala.p2p.sync.SyncPlan;
import dev.nyala.p2p.wire.Message;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compares each peer's chain with ours, and fetches what is missing: irreversible blocks by a
 * {@link SyncPlan}, and the rest by one request.
 */
final class SyncManager {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");

  /**
   * As in nodeos, a peer that is no further behind our irreversible block catches up by one
   * request.
   */
  private static final long NEAR_BLOCKS = 10;

  /** Enough to keep the checks ahead of execution. */
  private static final int MAX_UNAPPLIED_BLOCKS = 2_048;

  private static final long MAX_UNAPPLIED_BYTES = 4 << 20;

  /** A node with a block as young as this is in step, whatever a peer claims to have. */
  private static final Duration RECENT = Duration.ofSeconds(30);

  private static final Duration PROGRESS_INTERVAL = Duration.ofSeconds(10);

  private record Unapplied(long blockNum, int size, long weight) {}

  private final Chain chain;
  private final EventLoop loop;
  private final Peers peers;
  private final Handshakes handshakes;
  private final SyncPlan<SignedBlock> plan;
  private final Deque<Unapplied> unapplied = new ArrayDeque<>();
  private long unappliedBytes;
  private long unappliedWeight;
  private boolean isDraining;

  /** Counts restarts, so that the verdicts on blocks from before one are ignored. */
  private int attempt;

  private boolean beganAtRoot;
  private int awaitedVerdicts;

  /** From the start of a sync until the verdict on its last block, which outlasts the plan. */
  private boolean isUnderWay;

  private Instant lastReport = Instant.EPOCH;
  private long reportedHead;
  private volatile long target;
  private volatile boolean isFarBehind;

  SyncManager(
      Chain chain, EventLoop loop, NetSettings settings, Peers peers, Handshakes handshakes) {
    this.chain = chain;
    this.loop = loop;
    this.peers = peers;
    this.handshakes = handshakes;
    plan =
        new SyncPlan<>(
            settings.syncSpan(), settings.syncPeers(), HeapWeight::of, HeapWeight.BUDGET);
  }

  /** Whether it syncs old blocks, and so has no use for new blocks and transactions. Any thread. */
  boolean isFarBehind() {
    return isFarBehind;
  }

  /** The block being synced to; 0 if none is. Any thread. */
  long target() {
    return target;
  }

  void onHandshake(Peer peer, Message.Handshake hello) {
    BlockState head = chain.blocks().best();
    long root = chain.view().irreversible().blockNum();
    peer.isSyncing = root > hello.headNum() + NEAR_BLOCKS;
    if (plan.isActive()) {
      plan.claim(peer.id, hello.rootNum());
    }
    if (head.id().equals(hello.headId())) {
      return;
    }
    if (head.blockNum() < hello.rootNum()) {
      // It answers with a notice, which names the earliest block that it has.
      handshakes.send(peer);
    } else if (peer.isSyncing) {
      peer.send(
          new Message.Notice(
              new Message.Ids(Message.Mode.LAST_IRR_CATCH_UP, root, List.of()),
              position(peer, Message.Mode.LAST_IRR_CATCH_UP, head)));
    } else if (head.blockNum() < hello.headNum()) {
      askForRest(peer, List.of(head.id()));
    } else {
      peer.send(new Message.Notice(Message.Ids.NONE, position(peer, Message.Mode.CATCH_UP, head)));
      // Under Savanna a shorter branch can be the better one.
      if (hello.headNum() > root && !chain.knows(hello.headId())) {
        askForRest(peer, List.of());
      }
    }
  }

  private Message.Ids position(Peer peer, Message.Mode mode, BlockState head) {
    Digest earliest = Digest.fromHex("%08x%056x".formatted(chain.blocks().earliestAvailable(), 0));
    return new Message.Ids(
        mode,
        head.blockNum(),
        peer.speaks(Message.Version.LEAP_5) ? List.of(head.id(), earliest) : List.of(head.id()));
  }

  private void askForRest(Peer peer, List<Digest> after) {
    if (!isFarBehind) {
      peer.send(
          new Message.Request(Message.Ids.NONE, new Message.Ids(Message.Mode.CATCH_UP, 0, after)));
    }
  }

  void onNotice(Peer peer, Message.Notice notice) {
    List<Digest> ids = notice.blocks().ids();
    BlockState head = chain.blocks().best();
    if (ids.size() > 2) {
      peer.drop("its notice is malformed");
    } else if (notice.blocks().mode() == Message.Mode.LAST_IRR_CATCH_UP) {
      long earliest = ids.size() == 2 ? ids.getLast().blockNum() : 1;
      boolean isNews = peer.meter.earliestBlock != earliest;
      peer.meter.earliestBlock = earliest;
      plan.offer(peer.id, earliest, notice.transactions().pending());
      if (isNews && earliest > head.blockNum() + 1) {
        LOG.warn(
            "{}It has blocks only from {} on, and this node needs {}",
            peer,
            earliest,
            head.blockNum() + 1);
      }
      if (!plan.isActive() && notice.transactions().pending() <= head.blockNum()) {
        handshakes.send(peer);
      } else if (!plan.isActive() && earliest <= head.blockNum() + 1) {
        begin(false);
      }
      advance();
    } else if (notice.blocks().mode() == Message.Mode.CATCH_UP && !ids.isEmpty()) {
      if (chain.knows(ids.getFirst())) {
        handshakes.send(peer);
      } else {
        askForRest(
            peer, head.blockNum() <= ids.getFirst().blockNum() ? List.of(head.id()) : List.of());
      }
    }
  }

  /**
   * It first tries to go on from the best block, which is on the peers' branch unless this node was
   * on a fork.
   */
  private void begin(boolean atRoot) {
    attempt++;
    awaitedVerdicts = 0;
    beganAtRoot = atRoot;
    isUnderWay = true;
    unapplied.clear();
    unappliedBytes = 0;
    unappliedWeight = 0;
    long first = (atRoot ? chain.view().irreversible() : chain.blocks().best()).blockNum() + 1;
    LOG.info("Syncing from block {} to {}", first, plan.target());
    lastReport = loop.instant();
    reportedHead = chain.view().head().blockNum();
    send(plan.restart(first));
  }

  /** Returns false for a block that is not part of the sync. */
  boolean onBlock(Peer peer, SignedBlock block) {
    if (!plan.receive(peer.id, block.blockNum(), block, block.packedSize(), loop.instant())) {
      return false;
    }
    peer.meter.syncBytesReceived += block.packedSize();
    peer.meter.blocksBroughtFirst++;
    advance();
    return true;
  }

  void onClosed(Peer peer) {
    plan.remove(peer.id);
    advance();
  }

  /** A block failed when executed, so all that was fetched after it is of no use. */
  void onRejected() {
    if (plan.isActive()) {
      begin(false);
      advance();
    }
  }

  /** Called whenever a block has come or been applied, and every second. */
  void advance() {
    if (!isUnderWay) {
      return;
    }
    handOn();
    send(plan.advance(loop.instant()));
    for (Peer peer : peers.all()) {
      peer.setPaused(Peer.Pause.SYNC, !plan.mayRead(peer.id));
      if (plan.isMute(peer.id)) {
        peer.drop("it does not send the blocks that it claims to have");
        plan.remove(peer.id);
      }
    }
    target = plan.isActive() ? plan.target() : 0;
    isFarBehind =
        plan.isActive()
            && chain.blocks().best().timestamp().toInstant().isBefore(loop.instant().minus(RECENT));
    if (!plan.isActive() && awaitedVerdicts == 0) {
      isUnderWay = false;
      peers.where(Peer::carriesBlocks).forEach(handshakes::send);
    }
    if (plan.isActive() && !loop.instant().isBefore(lastReport.plus(PROGRESS_INTERVAL))) {
      report();
      askForRanges();
    }
  }

  /**
   * A peer that is still syncing gains blocks, and one with a pruned log loses them. Each answers a
   * handshake with the range that it has now.
   */
  private void askForRanges() {
    if (isFarBehind) {
      peers.where(Peer::carriesBlocks).forEach(handshakes::send);
    }
  }

  private void handOn() {
    // In irreversible mode the head trails the blocks that make it final, so it cannot be waited
    // for.
    long done = chain.backlog() == 0 ? Long.MAX_VALUE : chain.view().head().blockNum();
    while (!unapplied.isEmpty() && unapplied.element().blockNum() <= done) {
      Unapplied applied = unapplied.remove();
      unappliedBytes -= applied.size();
      unappliedWeight -= applied.weight();
    }
    int thisAttempt = attempt;
    for (SyncPlan.Held<SignedBlock> next; hasRoom() && (next = plan.poll()) != null; ) {
      unapplied.add(new Unapplied(next.block().blockNum(), next.size(), next.weight()));
      unappliedWeight += next.weight();
      unappliedBytes += next.size();
      awaitedVerdicts++;
      long sender = next.peer();
      SignedBlock block = next.block();
      var _ =
          chain
              .receive(block)
              .thenAcceptAsync(
                  reception -> {
                    if (attempt == thisAttempt) {
                      onVerdict(sender, block, reception);
                    }
                  },
                  loop);
    }
  }

  /** A full window first drains by half, so that blocks reach the checks in batches. */
  private boolean hasRoom() {
    int share = isDraining ? 2 : 1;
    isDraining =
        unapplied.size() >= 4
            && (unapplied.size() >= MAX_UNAPPLIED_BLOCKS / share
                || unappliedBytes >= MAX_UNAPPLIED_BYTES / share);
    return !isDraining && unappliedWeight < HeapWeight.BUDGET;
  }

  private void onVerdict(long sender, SignedBlock block, BlockReception reception) {
    awaitedVerdicts--;
    ChainException refusal =
        block.blockNum() <= chain.view().irreversible().blockNum()
                || reception instanceof BlockReception.Unsupported
            ? null
            : reception.refusal(block).orElse(null);
    if (refusal != null) {
      boolean mayBeOurFork = reception instanceof BlockReception.Unlinkable && !beganAtRoot;
      if (!mayBeOurFork && !(reception instanceof BlockReception.Busy)) {
        peers
            .withId(sender)
            .ifPresent(peer -> peer.dismiss(Message.Reason.VALIDATION, refusal.getMessage()));
        plan.remove(sender);
      }
      begin(mayBeOurFork);
    }
    if (refusal != null || awaitedVerdicts == 0) {
      advance();
    }
  }

  private void send(List<SyncPlan.Order> orders) {
    orders.forEach(
        order ->
            peers
                .withId(order.peer())
                .ifPresent(
                    peer -> peer.send(new Message.SyncRequest(order.first(), order.last()))));
  }

  private void report() {
    Duration elapsed = Duration.between(lastReport, loop.instant());

    long head = chain.view().head().blockNum();
    long perSecond = (head - reportedHead) / elapsed.toSeconds();
    if (head == reportedHead) {
      LOG.warn("The sync has not moved from block {} for {} seconds", head, elapsed.toSeconds());
    } else {
      LOG.info(
          "Syncing: block {} of {}, {} a second, about {} minutes left",
          head,
          target,
          perSecond,
          (target - head) / Math.max(1, perSecond) / 60);
    }
    lastReport = loop.instant();
    reportedHead = head;
  }
}
