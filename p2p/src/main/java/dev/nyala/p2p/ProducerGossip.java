package dev.nyala.p2p;

import dev.nyala.chain.control.Chain;
import dev.nyala.p2p.wire.GossipEntry;
import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Gatherers;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Producers' signed endpoints, which they pass among themselves alone. */
final class ProducerGossip {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");
  private static final int MAX_PER_PRODUCER = 8;
  private static final int MAX_PER_MESSAGE = 1_024;
  private static final long LIFETIME_SLOTS = 2 * 3_600;
  private static final long MAX_LIFETIME_SLOTS = LIFETIME_SLOTS * 5 / 4;

  /** An entry whose signature has been checked. */
  record Known(GossipEntry entry, GossipEntry.Addresses info) {}

  private static final Comparator<Known> ORDER =
      Comparator.comparing((Known known) -> known.entry().producer())
          .thenComparing(known -> known.info().serverEndpoint())
          .thenComparing(known -> known.info().outboundIp());

  private final Chain chain;
  private final NetSettings settings;
  private final Peers peers;
  private final NavigableSet<Known> known = new TreeSet<>(ORDER);
  private Map<Name, PublicKey> keys = Map.of();

  /** Shows peers that this node is a producer's. Null until the chain lists a key of ours. */
  private @Nullable GossipEntry credential;

  ProducerGossip(Chain chain, NetSettings settings, Peers peers) {
    this.chain = chain;
    this.settings = settings;
    this.peers = peers;
  }

  List<Known> entries() {
    return List.copyOf(known);
  }

  /**
   * Takes the chain's current keys, drops what has expired, and renews our own entries at half
   * their life.
   */
  void refresh(Map<Name, PublicKey> currentKeys) {
    boolean keysChanged = !keys.equals(currentKeys);
    keys = currentKeys;
    long now = chain.view().head().timestamp().slot();
    known.removeIf(
        each -> each.info().expiration().slot() <= now || (keysChanged && !isSigned(each.entry())));
    boolean isFirst = credential == null;
    boolean changed = false;
    for (NetSettings.OwnEndpoint own : settings.gossip()) {
      var info =
          new GossipEntry.Addresses(
              own.server().toString(), own.outboundIp(), new BlockTimestamp(now + LIFETIME_SLOTS));
      GossipEntry entry = sign(own.producer(), Bytes.wrap(info.pack()));
      if (entry != null) {
        credential = sign(own.producer(), Bytes.EMPTY);
        Known before = find(new Known(entry, info));
        changed |=
            (before == null || before.info().expiration().slot() < now + LIFETIME_SLOTS / 2)
                && store(new Known(entry, info));
      }
    }
    if (isFirst) {
      peers.where(Peer::isAdmitted).forEach(this::greet);
    }
    if (changed) {
      spread();
    }
  }

  void greet(Peer peer) {
    if (credential != null && peer.speaks(Message.Version.SPRING_1_2)) {
      peer.send(new Message.Gossip(List.of(credential)));
    }
  }

  void onGossip(Peer peer, List<GossipEntry> entries) {
    if (credential == null) {
      return;
    }
    if (entries.isEmpty() || entries.size() > MAX_PER_MESSAGE) {
      throw ErrorCode.OUT_OF_RANGE.because("gossip has 1 to " + MAX_PER_MESSAGE + " entries");
    }
    if (entries.size() == 1 && entries.getFirst().info().isEmpty()) {
      if (isSigned(entries.getFirst())) {
        admit(peer);
        tell(peer);
      }
      return;
    }
    long now = chain.view().head().timestamp().slot();
    boolean changed = false;
    for (GossipEntry entry : entries) {
      var offered = new Known(entry, entry.decodeInfo());
      long life = offered.info().expiration().slot() - now;
      if (offered.equals(find(offered))
          || (life > 0
              && life < MAX_LIFETIME_SLOTS
              && Endpoint.parse(offered.info().serverEndpoint()).isPresent()
              && isSigned(entry))) {
        admit(peer);
        changed |= store(offered);
      }
    }
    if (changed) {
      spread();
    }
  }

  private static void admit(Peer peer) {
    peer.role = Peer.Role.GOSSIPING_PRODUCER;
  }

  private boolean store(Known offered) {
    Known before = find(offered);
    if (before != null && !offered.info().expiration().isAfter(before.info().expiration())) {
      return false;
    }
    known.remove(offered);
    known.add(offered);
    List<Known> own =
        known.stream()
            .filter(each -> each.entry().producer().equals(offered.entry().producer()))
            .sorted(Comparator.comparing(each -> each.info().expiration()))
            .toList();
    if (own.size() > MAX_PER_PRODUCER) {
      known.remove(own.getFirst());
    }
    return known.contains(offered);
  }

  private @Nullable Known find(Known like) {
    Known found = known.ceiling(like);
    return found != null && ORDER.compare(found, like) == 0 ? found : null;
  }

  private void spread() {
    peers.where(peer -> peer.role == Peer.Role.GOSSIPING_PRODUCER).forEach(this::tell);
  }

  private void tell(Peer peer) {
    messagesOf(known.stream().map(Known::entry).toList()).forEach(peer::send);
  }

  static List<Message.Gossip> messagesOf(List<GossipEntry> entries) {
    return entries.stream()
        .gather(Gatherers.windowFixed(MAX_PER_MESSAGE))
        .map(Message.Gossip::new)
        .toList();
  }

  private @Nullable GossipEntry sign(Name producer, Bytes info) {
    Digest digest =
        new GossipEntry(1, producer, info, Signature.K1.EMPTY).signingDigest(chain.chainId());
    try {
      return Optional.ofNullable(keys.get(producer))
          .flatMap(key -> settings.signers().sign(key, digest))
          .map(signature -> new GossipEntry(1, producer, info, signature))
          .orElse(null);
    } catch (ChainException failure) {
      // The key is in a wallet or a token that is down. The next refresh tries again.
      LOG.warn("Could not sign the endpoints of {}: {}", producer, failure.detail());
      return null;
    }
  }

  private boolean isSigned(GossipEntry entry) {
    PublicKey key = keys.get(entry.producer());
    return key != null
        && entry.signature().type() != KeyType.WA
        && entry.signature().recover(entry.signingDigest(chain.chainId()), false).equals(key);
  }
}
