package dev.nyala.node.setup;

import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.config.Settings;
import dev.nyala.config.options.NetOptions;
import dev.nyala.config.options.ProducerOptions;
import dev.nyala.p2p.NetSettings;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.crypto.PublicKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the options say about the P2P network. */
final class NetSetup {
  private NetSetup() {}

  static NetSettings of(Settings settings, ProducerSettings producer) {
    // nodeos sorts them before it pairs them with the announced addresses.
    List<PeerAddress> endpoints =
        settings.get(NetOptions.LISTEN_ENDPOINT).stream()
            .distinct()
            .sorted(Comparator.comparing(PeerAddress::toString))
            .toList();
    List<PeerAddress> announced = settings.get(NetOptions.SERVER_ADDRESS);
    List<NetSettings.Listening> listening =
        IntStream.range(0, endpoints.size())
            .mapToObj(
                i ->
                    new NetSettings.Listening(
                        endpoints.get(i),
                        (i < announced.size() ? announced.get(i) : named(endpoints.get(i)))
                            .toString()))
            .toList();
    boolean takesTransactions =
        settings.get(NetOptions.ACCEPT_TRANSACTIONS) && NodeSetup.takesTransactions(settings);
    return new NetSettings(
        listening,
        settings.get(NetOptions.PEER_ADDRESS),
        settings.integer(NetOptions.MAX_CLIENTS),
        settings.integer(NetOptions.MAX_NODES_PER_HOST),
        takesTransactions,
        !settings.get(NetOptions.DISABLE_BLOCK_NACK),
        settings.get(NetOptions.AGENT_NAME),
        allowedKeys(settings, producer),
        settings.get(NetOptions.PEER_PRIVATE_KEY).stream().findFirst(),
        settings.seconds(NetOptions.CLEANUP_PERIOD),
        settings.millis(NetOptions.KEEPALIVE_MS),
        settings.seconds(NetOptions.DEDUP_EXPIRE_SEC),
        settings.get(NetOptions.SYNC_FETCH_SPAN),
        (int) Math.min(settings.get(NetOptions.SYNC_PEER_LIMIT), 1_000),
        settings.get(NetOptions.PEER_LOG_FORMAT),
        producer.names(),
        producer.signers(),
        settings.get(NetOptions.AUTO_BP_PEER).stream()
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (_, later) -> later)),
        settings.get(NetOptions.BP_GOSSIP_ENDPOINT).stream()
            .map(own -> new NetSettings.OwnEndpoint(own.producer(), own.server(), own.outboundIp()))
            .toList());
  }

  /** Peers are told this machine's name in place of an address that stands for every interface. */
  private static PeerAddress named(PeerAddress listening) {
    if (!Set.of("", "0.0.0.0", "::").contains(listening.endpoint().host())) {
      return listening;
    }
    try {
      // InetAddress would ask the name server too, which can hold the start up for seconds.
      String host = Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
      return new PeerAddress(
          new Endpoint(host, listening.endpoint().port()), listening.traffic(), 0);
    } catch (IOException _) {
      return listening;
    }
  }

  private static @Nullable Set<PublicKey> allowedKeys(
      Settings settings, ProducerSettings producer) {
    List<String> allowed = settings.get(NetOptions.ALLOWED_CONNECTION);
    if (allowed.contains("none")) {
      return Set.of();
    }
    if (allowed.stream().allMatch("any"::equals)) {
      return null;
    }
    var keys = new HashSet<>(settings.get(NetOptions.PEER_KEY));
    settings.get(NetOptions.PEER_PRIVATE_KEY).forEach(key -> keys.add(key.publicKey()));
    // Unlike nodeos, never the development key that stands in when no signature-provider is given.
    if (settings.isGiven(ProducerOptions.SIGNATURE_PROVIDER)) {
      keys.addAll(producer.signers().byKey().keySet());
    }
    return keys;
  }
}
