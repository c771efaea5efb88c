package dev.nyala.p2p;

import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.time.Instant;
import java.util.Optional;

/** A connection as the net API shows it. */
public record PeerStatus(
    String address,
    Optional<Endpoint> remote,
    boolean isConnecting,
    boolean isSyncing,
    boolean isProducer,
    boolean gossips,
    PeerAddress.Traffic traffic,
    Instant lastVote,
    Message.Handshake hello)
    implements JsonContent {
  static PeerStatus of(Peer peer) {
    return new PeerStatus(
        peer.dialledAs,
        Optional.of(peer.wire.remote()),
        !peer.isAdmitted(),
        peer.isSyncing,
        peer.isProducer(),
        peer.role == Peer.Role.GOSSIPING_PRODUCER,
        peer.traffic(),
        peer.meter.lastVote,
        peer.theirs);
  }

  static PeerStatus unconnected(String address, boolean isConnecting) {
    return new PeerStatus(
        address,
        Optional.empty(),
        isConnecting,
        false,
        false,
        false,
        PeerAddress.parse(address).orElseThrow().traffic(),
        Instant.EPOCH,
        Message.Handshake.NONE);
  }

  @Override
  public void write(JsonWriter out) {
    out.beginObject()
        .field("peer", address)
        .field("remote_ip", remote.map(Endpoint::host).orElse(""))
        .field("remote_port", remote.map(each -> String.valueOf(each.port())).orElse(""))
        .field("connecting", isConnecting)
        .field("syncing", isSyncing)
        .field("is_bp_peer", isProducer)
        .field("is_bp_gossip_peer", gossips)
        .field("is_socket_open", remote.isPresent())
        .field("is_blocks_only", traffic == PeerAddress.Traffic.BLOCKS)
        .field("is_transactions_only", traffic == PeerAddress.Traffic.TRANSACTIONS)
        .field("last_vote_received", TimePoint.of(lastVote));
    out.key("last_handshake")
        .beginObject()
        .field("network_version", hello.networkVersion())
        .field("chain_id", hello.chainId())
        .field("node_id", hello.nodeId())
        .field("key", hello.key())
        .field("time", hello.time())
        .field("token", hello.token())
        .field("sig", hello.signature())
        .field("p2p_address", hello.address())
        .field("fork_db_root_num", hello.rootNum())
        .field("fork_db_root_id", hello.rootId())
        .field("fork_db_head_num", hello.headNum())
        .field("fork_db_head_id", hello.headId())
        .field("os", hello.os())
        .field("agent", hello.agent())
        .field("generation", hello.generation())
        .endObject()
        .endObject();
  }
}
