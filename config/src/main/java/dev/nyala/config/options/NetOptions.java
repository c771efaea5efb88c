package dev.nyala.config.options;

import static dev.nyala.config.options.ValueType.BOOL;
import static dev.nyala.config.options.ValueType.COUNT;
import static dev.nyala.config.options.ValueType.PEER;
import static dev.nyala.config.options.ValueType.POSITIVE;
import static dev.nyala.config.options.ValueType.PUBLIC_KEY;
import static dev.nyala.config.options.ValueType.TEXT;
import static dev.nyala.config.options.ValueType.THREADS;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The P2P network. */
public final class NetOptions {
  public static final OptionGroup GROUP = new OptionGroup("P2P", Plugin.NET);

  /** Where a producer of ours takes connections, and the address that it dials from. */
  public record Gossip(Name producer, Endpoint server, String outboundIp) {}

  private static final ValueType<Map.Entry<Name, Endpoint>> PRODUCER_AND_ADDRESS =
      ValueType.matching(
          "account,host:port",
          "([^,]+),(.+)",
          parts ->
              PeerAddress.parse(parts.group(2))
                  .map(address -> Map.entry(Name.of(parts.group(1).strip()), address.endpoint())));
  private static final ValueType<Gossip> GOSSIP =
      ValueType.matching(
          "account,host:port,outbound IP address",
          "([^,]+),([^,]+),(.+)",
          parts ->
              Endpoint.parse(parts.group(2))
                  .map(
                      server ->
                          new Gossip(
                              Name.of(parts.group(1).strip()),
                              server,
                              InetAddress.ofLiteral(parts.group(3).strip()).getHostAddress())));
  private static final ValueType<PrivateKey> KEY_PAIR =
      ValueType.matching(
          "[\"PUBLIC\",\"PRIVATE\"] with keys that belong together",
          "\\[[\\s\"\\\\]*(\\w+)[\\s\"\\\\]*,[\\s\"\\\\]*(\\w+)[\\s\"\\\\]*]",
          parts ->
              Optional.of(PrivateKey.parse(parts.group(2)))
                  .filter(key -> key.publicKey().equals(PublicKey.parse(parts.group(1)))));

  public static final Option<List<PeerAddress>> LISTEN_ENDPOINT =
      GROUP
          .list(
              "p2p-listen-endpoint",
              PEER,
              "Where to listen, as host:port, then optionally :blk or :trx, then a cap on serving"
                  + " sync such as :10MB/s. Empty for nowhere.",
              "0.0.0.0:9876:0")
          .replacedByFlags();
  public static final Option<List<PeerAddress>> SERVER_ADDRESS =
      GROUP
          .list(
              "p2p-server-address",
              PEER,
              "The address that peers are told, for each `p2p-listen-endpoint` in"
                  + " alphabetical order.")
          .replacedByFlags();
  public static final Option<List<PeerAddress>> PEER_ADDRESS =
      GROUP.list(
          "p2p-peer-address", PEER, "A peer to dial, as host:port, then optionally :blk or :trx.");
  public static final Option<Long> MAX_CLIENTS =
      GROUP.value(
          "max-clients", COUNT, 25, "The most peers that may dial this node; 0 for no limit.");
  public static final Option<Long> MAX_NODES_PER_HOST =
      GROUP.value("p2p-max-nodes-per-host", COUNT, 1, "The most of them from one IP address.");
  public static final Option<Boolean> ACCEPT_TRANSACTIONS =
      GROUP.value("p2p-accept-transactions", BOOL, true, "Take transactions from peers.");
  public static final Option<Boolean> DISABLE_BLOCK_NACK =
      GROUP.value(
          "p2p-disable-block-nack",
          BOOL,
          false,
          "Always send and receive whole blocks, never notices of them.");
  public static final Option<List<Map.Entry<Name, Endpoint>>> AUTO_BP_PEER =
      GROUP.list(
          "p2p-auto-bp-peer",
          PRODUCER_AND_ADDRESS,
          "A producer's node, as account,host:port, to dial while it is scheduled.");
  public static final Option<List<Gossip>> BP_GOSSIP_ENDPOINT =
      GROUP.list(
          "p2p-bp-gossip-endpoint",
          GOSSIP,
          "Tell other producers of ours, as account,host:port,outbound IP address.");
  public static final Option<String> AGENT_NAME =
      GROUP.value(
          "agent-name",
          new ValueType<>(
              "up to 384 bytes",
              text -> Optional.of(text).filter(name -> name.getBytes(UTF_8).length <= 384)),
          "Nyala Agent",
          "The name that peers see.");
  public static final Option<List<String>> ALLOWED_CONNECTION =
      GROUP
          .list(
              "allowed-connection",
              ValueType.oneOf("any", "producers", "specified", "none"),
              "Who may connect: any, none, specified (a peer-key), or producers (a"
                  + " signature-provider's key).",
              "any")
          .replacedByFlags();
  public static final Option<List<PublicKey>> PEER_KEY =
      GROUP.list("peer-key", PUBLIC_KEY, "The key of a peer that may connect.");
  public static final Option<List<PrivateKey>> PEER_PRIVATE_KEY =
      GROUP
          .list(
              "peer-private-key",
              KEY_PAIR,
              "The key that this node signs handshakes with, as [\"PUBLIC\",\"PRIVATE\"].")
          .secret();
  public static final Option<Long> CLEANUP_PERIOD =
      GROUP.value(
          "connection-cleanup-period",
          POSITIVE,
          30,
          "The seconds between attempts to dial a lost peer.");
  public static final Option<Long> DEDUP_EXPIRE_SEC =
      GROUP.value(
          "p2p-dedup-cache-expire-time-sec",
          COUNT,
          10,
          "How long a transaction is not relayed to or taken from a peer again.");
  public static final Option<Long> NET_THREADS =
      GROUP.value(
          "net-threads",
          THREADS,
          4,
          "Threads that read blocks for syncing peers and resolve host names.");
  public static final Option<Long> SYNC_FETCH_SPAN =
      GROUP.value("sync-fetch-span", POSITIVE, 1000, "The blocks asked of a peer at a time.");
  public static final Option<Long> SYNC_PEER_LIMIT =
      GROUP.value("sync-peer-limit", POSITIVE, 3, "The peers to sync from at once.");
  public static final Option<String> PEER_LOG_FORMAT =
      GROUP.value(
          "peer-log-format",
          TEXT,
          "[\"${_peer}\" - ${_cid} ${_ip}:${_port}] ",
          "How log lines name a peer, from ${_peer}, ${_name}, ${_cid}, ${_id}, ${_sid}, ${_ip},"
              + " ${_port}, ${_agent} and ${_nver}.");
  public static final Option<Long> KEEPALIVE_MS =
      GROUP.value(
          "p2p-keepalive-interval-ms",
          POSITIVE,
          10000,
          "The time between pings. A peer that is silent for two is dropped.");

  static {
    GROUP.inert("max-cleanup-time-msec", "Closed connections are dropped at once.");
    GROUP.inert("use-socket-read-watermark", "Netty sizes its reads by itself.");
  }

  private NetOptions() {}
}
