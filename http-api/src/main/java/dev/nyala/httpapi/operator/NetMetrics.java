package dev.nyala.httpapi.operator;

import dev.nyala.p2p.NetControls;
import dev.nyala.p2p.Network;
import dev.nyala.p2p.PeerGauges;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The P2P network's figures, under nodeos's names. */
public final class NetMetrics {
  private NetMetrics() {}

  public static void addTo(Metrics metrics, Network network) {
    NetControls net = network.controls();
    metrics.add("nodeos_p2p_peers", "gauge", "", "Peers that this node dialled", net::dialledPeers);
    metrics.add("nodeos_p2p_clients", "gauge", "", "Peers that dialled this node", net::clients);
    metrics.add(
        "nodeos_p2p_failed_connections",
        "counter",
        "",
        "Attempts to dial that failed",
        net::failedConnections);
    metrics.add(
        "nodeos_p2p_dropped_trxs_total",
        "counter",
        "",
        "Transactions dropped for want of room",
        net::droppedTransactions);
    metrics.add(
        "nyala_sync_target_block_num",
        "gauge",
        "",
        "The block being synced to, or 0",
        network::syncTarget);

    metrics.addGauges(
        "nodeos_p2p_addr",
        "The peer's addresses, as labels",
        () -> samples(net, NetMetrics::addresses, _ -> 0L));
    for (PeerGauges.Gauge gauge : PeerGauges.Gauge.values()) {
      metrics.addGauges(
          "nodeos_p2p_" + gauge.name().toLowerCase(Locale.ROOT),
          gauge.help(),
          () -> samples(net, NetMetrics::id, peer -> peer.values().getOrDefault(gauge, 0L)));
    }
  }

  private static Map<String, Long> samples(
      NetControls net, Function<PeerGauges, String> labels, Function<PeerGauges, Long> value) {
    return net.gauges().stream().collect(Collectors.toMap(labels, value, (_, later) -> later));
  }

  private static String id(PeerGauges peer) {
    return Metrics.label("connid", peer.shortId());
  }

  private static String addresses(PeerGauges peer) {
    String ipv6 = peer.ip().contains(":") ? peer.ip() : "::ffff:" + peer.ip();
    return String.join(
        ",", Metrics.label("address", peer.address()), id(peer), Metrics.label("ipv6", ipv6));
  }
}
