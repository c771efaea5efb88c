package dev.nyala.p2p;

import dev.nyala.chain.control.BlockReception;
import dev.nyala.chain.control.Chain;
import dev.nyala.p2p.wire.Message;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.block.SignedBlock;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes new blocks from peers, and passes each on to those that lack it. */
final class BlockRelay {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");

  private static final Duration MAX_CLOCK_LEAD = Duration.ofSeconds(7);

  /**
   * Honest peers relay a block before executing it, so one that fails there is not yet held against
   * them.
   */
  private static final int BAD_BLOCKS_TOLERATED = 3;

  /** A peer is not read while more of its blocks wait for their checks, or more for execution. */
  private static final long MAX_UNCHECKED_BYTES = 16 << 20;

  private static final long MAX_BACKLOG = 512;

  private final Chain chain;
  private final EventLoop loop;
  private final NetSettings settings;
  private final Peers peers;
  private final Handshakes handshakes;
  private final SyncManager sync;
  private final BlockServer server;

  /**
   * The peers known to have each reversible block, its sender first. In the order of block numbers.
   */
  private final NavigableMap<Digest, SequencedSet<Long>> holders = new TreeMap<>();

  private final SharedBudget unchecked = new SharedBudget(HeapWeight.BUDGET);
  private Digest lastRequested = Digest.ZERO;

  BlockRelay(
      Chain chain,
      EventLoop loop,
      NetSettings settings,
      Peers peers,
      Handshakes handshakes,
      SyncManager sync,
      BlockServer server) {
    this.chain = chain;
    this.loop = loop;
    this.settings = settings;
    this.peers = peers;
    this.handshakes = handshakes;
    this.sync = sync;
    this.server = server;
  }

  void onBlock(Peer peer, SignedBlock block) {
    peer.meter.lastBlockTraffic = loop.instant();
    peer.meter.lastBlockReceived = block.blockNum();
    if (block.timestamp().toInstant().isAfter(loop.instant().plus(MAX_CLOCK_LEAD))) {
      peer.drop("its " + block + " is from the future; check both clocks");
    } else if (sync.onBlock(peer, block)) {
      holdersOf(block.id()).add(peer.id);
    } else if (!sync.isFarBehind()) {
      peer.charge(1, block.packedSize());
      onUnasked(peer, block);
    }
  }

  private void onUnasked(Peer peer, SignedBlock block) {
    if (isKnown(block.id())) {
      noteHolder(peer, block.id());
      nack(peer, block.id());
      return;
    }
    long weight = HeapWeight.of(block);
    if (!unchecked.admits(weight)) {
      return; // If it is real, its child will not link, and both are then asked for.
    }
    nack(peer, Digest.ZERO);
    holdersOf(block.id()).add(peer.id);
    unchecked.take(peer.id, weight);
    peer.load.uncheckedBlockBytes += block.packedSize();
    var _ =
        chain
            .receive(block)
            .thenAcceptAsync(reception -> onVerdict(peer, block, weight, reception), loop);
    peer.setPaused(Peer.Pause.BLOCKS, !hasRoomFor(peer));
  }

  /** Reads the peers again whose blocks have been dealt with. */
  void resumePeers() {
    peers
        .where(peer -> peer.isPaused() && hasRoomFor(peer))
        .forEach(peer -> peer.setPaused(Peer.Pause.BLOCKS, false));
  }

  private boolean hasRoomFor(Peer peer) {
    // A sync keeps the backlog long on purpose, and bounds it itself.
    return peer.load.uncheckedBlockBytes < MAX_UNCHECKED_BYTES
        && !unchecked.isOverdrawnBy(peer.id)
        && (sync.isFarBehind() || chain.backlog() < MAX_BACKLOG);
  }

  private void onVerdict(Peer peer, SignedBlock block, long weight, BlockReception reception) {
    unchecked.release(peer.id, weight);
    peer.load.uncheckedBlockBytes -= block.packedSize();
    if (peer.isPaused() && hasRoomFor(peer)) {
      peer.setPaused(Peer.Pause.BLOCKS, false);
    }
    if (reception.refusal(block).isPresent() && !chain.knows(block.id())) {
      holders.remove(block.id());
    }
    switch (reception) {
      case BlockReception.Invalid(var error) ->
          peer.drop("its " + block + " is invalid: " + error.getMessage());
      case BlockReception.Unlinkable _ -> {
        LOG.debug(
            "{}unlinkable_block {} : {}, previous {}",
            peer,
            block.blockNum(),
            block.id(),
            block.previous());
        handshakes.send(peer);
      }
      case BlockReception.Accepted _ -> peer.meter.blocksBroughtFirst++;
      case BlockReception.Duplicate _, BlockReception.Unsupported _, BlockReception.Busy _ -> {}
    }
  }

  void onRejected(SignedBlock block, ChainException error) {
    SequencedSet<Long> senders = holders.remove(block.id());
    if (senders != null && !senders.isEmpty() && !(error instanceof UnsupportedException)) {
      peers
          .withId(senders.getFirst())
          .ifPresent(
              peer -> {
                if (++peer.load.badBlocks > BAD_BLOCKS_TOLERATED || sync.isFarBehind()) {
                  peer.drop("it sends blocks that fail when executed");
                }
              });
    }
    sync.onRejected();
  }

  private void nack(Peer peer, Digest id) {
    if (settings.usesNacks()
        && peer.speaks(Message.Version.SPRING_1_1)
        && !sync.isFarBehind()
        && peer.nacks.prepareToSend(id)) {
      peer.send(new Message.BlockNack(id));
    }
  }

  void onNack(Peer peer, Digest id) {
    peer.nacks.onReceived(id, isKnown(id));
    peer.meter.lastBlockTraffic = loop.instant();
    noteHolder(peer, id);
  }

  /** One missed block is likely to be on its way from another peer; two are asked for. */
  void onNotice(Peer peer, Message.BlockNotice notice) {
    peer.meter.lastBlockTraffic = loop.instant();
    if (notice.id().blockNum() != notice.previous().blockNum() + 1) {
      peer.drop("its block notice is malformed");
    } else if (isKnown(notice.id())) {
      noteHolder(peer, notice.id());
    } else if (!isKnown(notice.previous())
        && !notice.previous().equals(lastRequested)
        && !sync.isFarBehind()) {
      lastRequested = notice.previous();
      peer.nacks.onNotice();
      nack(peer, Digest.ZERO);
      peer.send(
          new Message.Request(
              Message.Ids.NONE,
              new Message.Ids(
                  Message.Mode.NORMAL, 0, List.of(notice.previous(), chain.view().head().id()))));
    }
  }

  void broadcast(SignedBlock block) {
    if (sync.isFarBehind()) {
      return;
    }
    Set<Long> have = holdersOf(block.id());
    Bytes frame = null;
    for (Peer peer :
        peers.where(
            each ->
                each.carriesBlocks()
                    && !each.isSyncing
                    && each.theirs.rootNum() < block.blockNum()
                    && !server.willSend(each, block.blockNum()))) {
      if (!have.add(peer.id)) {
        continue;
      }
      peer.meter.lastBlockTraffic = loop.instant();
      // Nobody else can have brought a block of our own.
      if (settings.usesNacks()
          && peer.nacks.wantsNotices()
          && !settings.producers().contains(block.header().producer())) {
        peer.send(new Message.BlockNotice(block.previous(), block.id()));
      } else {
        frame = frame != null ? frame : new Message.Block(block).toFrame();
        peer.send(frame);
      }
    }
  }

  void forgetIrreversible() {
    long irreversible = chain.view().irreversible().blockNum();
    while (!holders.isEmpty() && holders.firstKey().blockNum() <= irreversible) {
      holders.pollFirstEntry();
    }
  }

  private boolean isKnown(Digest id) {
    return id.blockNum() <= chain.view().irreversible().blockNum() || chain.knows(id);
  }

  private void noteHolder(Peer peer, Digest id) {
    if (chain.knows(id)) {
      holdersOf(id).add(peer.id);
    }
  }

  private SequencedSet<Long> holdersOf(Digest id) {
    return holders.computeIfAbsent(id, _ -> new LinkedHashSet<>(4));
  }
}
