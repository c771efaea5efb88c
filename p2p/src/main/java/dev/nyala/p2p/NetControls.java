package dev.nyala.p2p;

import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.json.JsonContent;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** What an operator can ask of the network. Any thread may call it. */
public final class NetControls {
  final LongAdder droppedTransactions = new LongAdder();
  final AtomicInteger clients = new AtomicInteger();
  final AtomicInteger dialledPeers = new AtomicInteger();

  private volatile List<PeerGauges> gauges = List.of();

  private final EventLoop loop;
  private final Peers peers;
  private final OutboundConnections outbound;
  private final ProducerGossip gossip;

  NetControls(EventLoop loop, Peers peers, OutboundConnections outbound, ProducerGossip gossip) {
    this.loop = loop;
    this.peers = peers;
    this.outbound = outbound;
    this.gossip = gossip;
  }

  public long failedConnections() {
    return outbound.failures();
  }

  public long droppedTransactions() {
    return droppedTransactions.sum();
  }

  public long clients() {
    return clients.get();
  }

  public long dialledPeers() {
    return dialledPeers.get();
  }

  /** The connections as they were within the last second. */
  public List<PeerGauges> gauges() {
    return gauges;
  }

  void readGauges() {
    gauges = peers.where(Peer::isAdmitted).stream().map(PeerMeter::read).toList();
  }

  public CompletableFuture<String> connect(String address) {
    return loop.call(() -> outbound.connect(address));
  }

  public CompletableFuture<String> disconnect(String address) {
    return loop.call(() -> outbound.disconnect(address));
  }

  /** The open connections, then the addresses that have none. */
  public CompletableFuture<List<PeerStatus>> connections() {
    return loop.call(
        () ->
            Stream.concat(
                    peers.all().stream().map(PeerStatus::of),
                    outbound.addresses().stream()
                        .filter(
                            address ->
                                peers.where(peer -> peer.dialledAs.equals(address)).isEmpty())
                        .map(
                            address ->
                                PeerStatus.unconnected(address, outbound.isConnecting(address))))
                .toList());
  }

  public CompletableFuture<JsonContent> gossip() {
    return loop.call(gossip::entries)
        .thenApply(
            entries ->
                out ->
                    out.array(
                        entries,
                        (to, known) ->
                            to.beginObject()
                                .field("producer_name", known.entry().producer())
                                .field("server_endpoint", known.info().serverEndpoint())
                                .field("outbound_ip_address", known.info().outboundIp())
                                .field("expiration", known.info().expiration())
                                .endObject()));
  }
}
