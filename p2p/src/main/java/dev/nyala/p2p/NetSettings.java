package dev.nyala.p2p;

import dev.nyala.chain.production.SignatureProviders;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What an operator decides about the network.
 *
 * @param allowedKeys the keys that peers must sign with; null lets any peer in
 * @param ownKey signs this node's handshakes
 * @param producerPeers other producers' nodes, to dial while they and one of {@code producers} are
 *     scheduled
 * @param gossip where this node's producers tell others to find them
 */
public record NetSettings(
    List<Listening> listening,
    List<PeerAddress> peers,
    int maxClients,
    int maxPerHost,
    boolean acceptsTransactions,
    boolean usesNacks,
    String agent,
    @Nullable Set<PublicKey> allowedKeys,
    Optional<PrivateKey> ownKey,
    Duration redialPeriod,
    Duration keepAlive,
    Duration dedupTime,
    long syncSpan,
    int syncPeers,
    String logFormat,
    Set<Name> producers,
    SignatureProviders signers,
    Map<Name, Endpoint> producerPeers,
    List<OwnEndpoint> gossip) {
  /** An address to listen on, and the one that peers are told. */
  public record Listening(PeerAddress address, String announced) {}

  /** Where a producer of ours takes connections, and the address that it dials from. */
  public record OwnEndpoint(Name producer, Endpoint server, String outboundIp) {}

  boolean peersWithProducers() {
    return !producerPeers.isEmpty() || !gossip.isEmpty();
  }
}
