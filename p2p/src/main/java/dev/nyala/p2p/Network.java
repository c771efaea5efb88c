package dev.nyala.p2p;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.voting.VotePool;
import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.p2p.wire.Message;
import dev.nyala.p2p.wire.Transport;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's part in the P2P network: opens connections, keeps them alive, and routes their
 * messages.
 */
public final class Network {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration PEER_KEYS_INTERVAL = Duration.ofSeconds(5);

  /** Where producers do not count as clients, this many more may connect to show that they are. */
  private static final int PRODUCER_ALLOWANCE = 64;

  private final Chain chain;
  private final NetSettings settings;
  private final Transport transport;
  private final EventLoop loop;
  private final Executor helpers;
  private final Peers peers = new Peers();
  private final NetControls controls;
  private final OutboundConnections outbound;
  private final Handshakes handshakes;
  private final SyncManager sync;
  private final BlockServer server;
  private final BlockRelay blocks;
  private final TransactionRelay transactions;
  private final VoteRelay votes;
  private final ProducerGossip gossip;
  private final AtomicBoolean progressPosted = new AtomicBoolean();
  private long lastPeerId = VotePool.OWN_CONNECTION;

  /**
   * Wires the network up; nothing is opened until {@link #start}.
   *
   * @param helpers read blocks and ask the system contract, off the loop
   * @param verifiers check the signatures of votes
   */
  public Network(
      Chain chain,
      TransactionPool pool,
      NetSettings settings,
      Transport transport,
      Executor helpers,
      Executor verifiers,
      Digest nodeId) {
    this.chain = chain;
    this.settings = settings;
    this.transport = transport;
    this.helpers = helpers;
    loop = transport.loop();
    gossip = new ProducerGossip(chain, settings, peers);
    outbound = new OutboundConnections(transport, peers, this::onDialled);
    controls = new NetControls(loop, peers, outbound, gossip);
    handshakes = new Handshakes(chain, settings, peers, loop, nodeId);
    sync = new SyncManager(chain, loop, settings, peers, handshakes);
    server = new BlockServer(chain, loop, helpers);
    blocks = new BlockRelay(chain, loop, settings, peers, handshakes, sync, server);
    transactions =
        new TransactionRelay(loop, settings, peers, pool, sync, controls.droppedTransactions);
    votes = new VoteRelay(chain, loop, verifiers, peers);
    pool.onAccepted(this::relay);
  }

  public NetControls controls() {
    return controls;
  }

  /** The block that this node is syncing to; 0 if it is not. */
  public long syncTarget() {
    return sync.target();
  }

  /** Sends a transaction to the peers that have not had it lately. Any thread. */
  public void relay(PackedTransaction transaction) {
    if (hasPeers()) {
      loop.execute(() -> transactions.broadcast(transaction));
    }
  }

  private boolean hasPeers() {
    return controls.clients() + controls.dialledPeers() > 0;
  }

  public void start() {
    chain.subscribe(new FromChain());
    settings
        .listening()
        .forEach(
            listening ->
                transport.listen(
                    listening.address().endpoint(), wire -> onAccepted(wire, listening)));
    loop.execute(
        () -> {
          settings.peers().forEach(address -> outbound.connect(address.toString()));
          every(settings.redialPeriod(), outbound::redial);
          every(settings.keepAlive(), () -> peers.all().forEach(this::keepAlive));
          every(
              TICK,
              () -> {
                peers.all().forEach(Peer::renewAllowance);
                controls.readGauges();
                sync.advance();
                blocks.resumePeers();
                blocks.forgetIrreversible();
                transactions.forgetOld();
              });
          if (settings.peersWithProducers()) {
            every(TICK, new ProducerPeering(chain, settings, outbound, gossip)::reconcile);
          }
          if (!settings.gossip().isEmpty()) {
            every(PEER_KEYS_INTERVAL, this::refreshGossip);
          }
        });
  }

  private void every(Duration interval, Runnable task) {
    loop.schedule(
        interval,
        () -> {
          task.run();
          every(interval, task);
        });
  }

  private void refreshGossip() {
    if (!sync.isFarBehind()) {
      var _ =
          CompletableFuture.supplyAsync(() -> PeerKeys.read(chain), helpers)
              .thenAcceptAsync(gossip::refresh, loop);
    }
  }

  private void keepAlive(Peer peer) {
    Instant now = loop.instant();
    if (peer.isPaused()) {
      peer.meter.lastHeard = now;
    }
    if (peer.meter.lastHeard.plus(settings.keepAlive().multipliedBy(2)).isBefore(now)) {
      peer.drop(peer.isAdmitted() ? "it has gone silent" : "it sent no handshake");
      return;
    }
    peer.send(new Message.Time(0, 0, Handshakes.nanos(now), 0));
    // If blocks have stopped, each end may be waiting for the other.
    if (peer.carriesBlocks()
        && !sync.isFarBehind()
        && peer.meter.lastBlockTraffic.plus(settings.keepAlive()).isBefore(now)) {
      handshakes.send(peer);
    }
  }

  private Wire.Listener onAccepted(Wire wire, NetSettings.Listening listening) {
    List<Peer> others = peers.where(Peer::isIncoming);
    Session session = open(wire, "", termsFor(wire, listening.address()), listening.announced());
    if (settings.maxClients() > 0
        && others.size()
            >= (long) settings.maxClients()
                + (settings.peersWithProducers() ? PRODUCER_ALLOWANCE : 0)) {
      session.peer.drop("max-clients is reached");
    } else if (others.stream()
            .filter(other -> other.wire.remote().host().equals(wire.remote().host()))
            .count()
        >= settings.maxPerHost()) {
      session.peer.drop("p2p-max-nodes-per-host is reached");
    }
    return session;
  }

  /** As in nodeos, the rate cap spares an address that is one of the configured peers. */
  private PeerAddress termsFor(Wire wire, PeerAddress listening) {
    return settings.peers().stream()
            .anyMatch(known -> known.endpoint().host().equals(wire.remote().host()))
        ? new PeerAddress(listening.endpoint(), listening.traffic(), 0)
        : listening;
  }

  private Wire.Listener onDialled(Wire wire, String dialledAs, PeerAddress address) {
    Session session =
        open(
            wire,
            dialledAs,
            address,
            settings.listening().isEmpty()
                ? "0.0.0.0:0"
                : settings.listening().getFirst().announced());
    handshakes.send(session.peer);
    return session;
  }

  private Session open(Wire wire, String dialledAs, PeerAddress address, String announced) {
    var peer =
        new Peer(++lastPeerId, wire, dialledAs, address, announced, settings.logFormat(), loop);
    peers.add(peer);
    countOf(peer).incrementAndGet();
    return new Session(peer);
  }

  private AtomicInteger countOf(Peer peer) {
    return peer.isIncoming() ? controls.clients : controls.dialledPeers;
  }

  /** Votes and blocks have limits of their own, and a transaction counts only by its size. */
  private static void charge(Peer peer, Message message, int size) {
    switch (message) {
      case Message.Vote _ when peer.carriesBlocks() -> peer.charge(0, size);
      case Message.Block _ when peer.carriesBlocks() -> {}
      case Message.Trx(var transaction) ->
          peer.charge(0, (long) size + transaction.canonicalTrx().size());
      case Message.Gossip(var entries) -> peer.charge(1L + entries.size(), size);
      default -> peer.charge(1, size);
    }
  }

  private void handle(Peer peer, Message message) {
    switch (message) {
      case Message.Handshake hello -> onHandshake(peer, hello);
      case Message.GoAway(var reason, _) -> peer.onGoAway(reason);
      case Message.Time ping when ping.origin() == 0 && ping.sent() != 0 -> {
        long now = Handshakes.nanos(loop.instant());
        peer.send(new Message.Time(ping.sent(), now, now, 0));
      }
      case Message.Time pong when pong.origin() != 0 ->
          peer.meter.roundTripNanos = Handshakes.nanos(loop.instant()) - pong.origin();
      case Message.Trx(var transaction) when takesTransactionsFrom(peer) ->
          transactions.onTransaction(peer, transaction);
      case Message.Gossip(var entries) when peer.isAdmitted() -> gossip.onGossip(peer, entries);
      default -> {
        if (peer.carriesBlocks()) {
          handleAboutBlocks(peer, message);
        }
      }
    }
  }

  /**
   * A peer that wants only blocks may still send transactions, as an API node does. Load generators
   * never shake hands, which matters only if this node does not admit everyone.
   */
  private boolean takesTransactionsFrom(Peer peer) {
    return peer.allowedTraffic != PeerAddress.Traffic.BLOCKS
        && (peer.isAdmitted() || settings.allowedKeys() == null);
  }

  private void handleAboutBlocks(Peer peer, Message message) {
    switch (message) {
      case Message.Notice notice -> sync.onNotice(peer, notice);
      case Message.Request request -> server.onRequest(peer, request);
      case Message.SyncRequest request -> server.onSyncRequest(peer, request);
      case Message.Block(var block) -> blocks.onBlock(peer, block);
      case Message.BlockNack(var id) -> blocks.onNack(peer, id);
      case Message.BlockNotice notice -> blocks.onNotice(peer, notice);
      case Message.Vote(var vote) -> votes.onVote(peer, vote);
      case Message.Handshake _,
          Message.ChainSize _,
          Message.GoAway _,
          Message.Time _,
          Message.Trx _,
          Message.Gossip _ -> {}
    }
  }

  private void onHandshake(Peer peer, Message.Handshake hello) {
    boolean isNew = !peer.isAdmitted();
    if (!handshakes.receive(peer, hello)) {
      return;
    }
    if (isNew) {
      LOG.info("{}Connected to {}, whose head is block {}", peer, hello.agent(), hello.headNum());
      gossip.greet(peer);
    }
    if (peer.carriesBlocks()) {
      sync.onHandshake(peer, hello);
    }
  }

  private final class Session implements Wire.Listener {
    final Peer peer;

    Session(Peer peer) {
      this.peer = peer;
    }

    @Override
    public void onFrame(Bytes payload) {
      try {
        if (!peer.isClosed()) {
          peer.meter.onReceived((long) Integer.BYTES + payload.size(), loop.instant());
          Message message = Message.read(payload);
          charge(peer, message, payload.size());
          handle(peer, message);
          // A peer that never shakes hands cannot hold its place with pings.
          if (peer.isAdmitted()
              || (message instanceof Message.Trx && takesTransactionsFrom(peer))) {
            peer.meter.lastHeard = loop.instant();
          }
        }
      } catch (ChainException error) {
        peer.drop("it sent a malformed message: " + error.detail());
      }
    }

    @Override
    public void onRoom() {
      server.resume(peer);
    }

    @Override
    public void onClosed() {
      if (!peer.isClosed()) {
        LOG.info("{}The connection was closed", peer);
      }
      peer.onDisconnected();
      peers.remove(peer);
      countOf(peer).decrementAndGet();
      outbound.onClosed(peer);
      server.forget(peer);
      sync.onClosed(peer);
    }
  }

  private final class FromChain implements ChainListener {
    @Override
    public void onBlockAccepted(SignedBlock block, BlockState state) {
      if (!sync.isFarBehind()) {
        loop.execute(() -> blocks.broadcast(block));
      }
    }

    @Override
    public void onBlockRejected(SignedBlock block, ChainException error) {
      loop.execute(() -> blocks.onRejected(block, error));
    }

    @Override
    public void onBlockApplied(AppliedBlock block) {
      postProgress();
    }

    @Override
    public void onIdle() {
      postProgress();
    }

    @Override
    public void onVote(VoteReport report) {
      loop.execute(() -> votes.onReport(report));
    }

    private void postProgress() {
      if (sync.target() != 0 && !progressPosted.getAndSet(true)) {
        loop.schedule(
            Duration.ofMillis(5),
            () -> {
              progressPosted.set(false);
              sync.advance();
            });
      }
    }
  }
}
