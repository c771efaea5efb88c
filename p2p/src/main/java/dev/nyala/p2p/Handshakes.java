package dev.nyala.p2p;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Writes this node's handshakes, and decides who is let in. */
final class Handshakes {
  private static final int MAX_TEXT_BYTES = 384;

  /** An unchanged handshake is not repeated sooner, which ends any exchange of them. */
  private static final long MIN_REPEAT_NANOS = 50_000_000;

  private final Chain chain;
  private final NetSettings settings;
  private final Peers peers;
  private final InstantSource clock;
  private final Digest nodeId;

  Handshakes(Chain chain, NetSettings settings, Peers peers, InstantSource clock, Digest nodeId) {
    this.chain = chain;
    this.settings = settings;
    this.peers = peers;
    this.clock = clock;
    this.nodeId = nodeId;
  }

  static long nanos(Instant time) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, time);
  }

  void send(Peer peer) {
    BlockState root = chain.view().irreversible();
    BlockState head = chain.blocks().best();
    long time = nanos(clock.instant());
    // nodeos's notice overtakes its first handshake and so goes unheard. The second brings another.
    if (peer.ours.generation() > 1
        && head.id().equals(peer.ours.headId())
        && time < peer.ours.time() + MIN_REPEAT_NANOS) {
      return;
    }
    // EOSIO 2.1 has another block format, which it keeps from a peer that claims to be older.
    int version = isEosio21(peer) ? Message.Version.EOSIO_2_0 : Message.Version.SPRING_1_2;
    int generation =
        peer.ours.networkVersion() != version
            ? 1
            : peer.ours.generation() == Short.MAX_VALUE ? 2 : peer.ours.generation() + 1;
    Optional<PrivateKey> key = settings.ownKey();
    peer.ours =
        new Message.Handshake(
            version,
            chain.chainId(),
            nodeId,
            key.map(PrivateKey::publicKey).orElse(PublicKey.K1.EMPTY),
            time,
            key.map(_ -> tokenOf(time)).orElse(Digest.ZERO),
            key.map(own -> own.sign(tokenOf(time))).orElse(Signature.K1.EMPTY),
            addressFor(peer),
            root.blockNum(),
            root.id(),
            head.blockNum(),
            head.id(),
            System.getProperty("os.name").toLowerCase(Locale.ROOT),
            settings.agent(),
            generation);
    peer.send(peer.ours);
  }

  /** The first handshake of a node that has no blocks, and takes no connections. */
  static Message.Handshake ofProbe(Digest chainId, Optional<PrivateKey> key, Instant now) {
    long time = nanos(now);
    return new Message.Handshake(
        Message.Version.SPRING_1_2,
        chainId,
        tokenOf(time),
        key.map(PrivateKey::publicKey).orElse(PublicKey.K1.EMPTY),
        time,
        key.map(_ -> tokenOf(time)).orElse(Digest.ZERO),
        key.map(own -> own.sign(tokenOf(time))).orElse(Signature.K1.EMPTY),
        "probe:0",
        0,
        Digest.ZERO,
        0,
        Digest.ZERO,
        System.getProperty("os.name").toLowerCase(Locale.ROOT),
        "Nyala's probe",
        1);
  }

  private static boolean isEosio21(Peer peer) {
    return peer.speaks(Message.Version.EOSIO_2_1) && !peer.speaks(Message.Version.LEAP_3);
  }

  /**
   * A node that takes no transactions says so only to peers that dialled it. The others would
   * answer with {@code :blk} too, and its clients' transactions would have no way out.
   */
  private String addressFor(Peer peer) {
    PeerAddress.Traffic traffic =
        peer.traffic() == PeerAddress.Traffic.ALL
                && peer.isIncoming()
                && !settings.acceptsTransactions()
            ? PeerAddress.Traffic.BLOCKS
            : peer.traffic();
    String address =
        peer.announcedAddress.endsWith(traffic.suffix())
            ? peer.announcedAddress
            : peer.announcedAddress + traffic.suffix();
    return address + " - " + Peer.shortId(nodeId);
  }

  private static Digest tokenOf(long time) {
    return new ByteWriter().writeInt64(time).digest();
  }

  /** Returns false if the peer was sent away. */
  boolean receive(Peer peer, Message.Handshake hello) {
    if (!isWellFormed(hello)) {
      peer.dismiss(Message.Reason.FATAL_OTHER, "its handshake is malformed");
      return false;
    }
    peer.theirs = hello;
    if (!peer.isAdmitted()) {
      admit(peer, hello);
    }
    return !peer.isClosed();
  }

  private static boolean isWellFormed(Message.Handshake hello) {
    boolean isSigned = !hello.signature().equals(Signature.K1.EMPTY) || !hello.token().isZero();
    return hello.rootNum() <= hello.headNum()
        && !hello.address().isEmpty()
        && !hello.os().isEmpty()
        && Stream.of(hello.address(), hello.os(), hello.agent())
            .allMatch(text -> text.getBytes(UTF_8).length <= MAX_TEXT_BYTES)
        && (!isSigned || hello.token().equals(tokenOf(hello.time())));
  }

  private void admit(Peer peer, Message.Handshake hello) {
    Optional<PeerAddress> claimed = PeerAddress.parse(hello.address().split(" ", -1)[0]);
    if (claimed
        .map(PeerAddress::endpoint)
        .filter(settings.producerPeers()::containsValue)
        .isPresent()) {
      peer.role = Peer.Role.PRODUCER;
    }
    Digest ownAtRoot =
        hello.rootNum() <= chain.view().irreversible().blockNum()
            ? chain.blocks().idOf(hello.rootNum())
            : null;
    if (hello.nodeId().equals(nodeId)) {
      peer.dismiss(Message.Reason.SELF, "it is this very node");
    } else if (nodeId.compareTo(hello.nodeId()) > 0
        && !peers
            .where(other -> other.isAdmitted() && other.theirs.nodeId().equals(hello.nodeId()))
            .isEmpty()) {
      peer.dismiss(Message.Reason.DUPLICATE, "there is a connection with it already");
    } else if (!hello.chainId().equals(chain.chainId())) {
      peer.dismiss(Message.Reason.WRONG_CHAIN, "it is on the chain " + hello.chainId());
    } else if (!isAuthentic(hello)) {
      peer.dismiss(
          Message.Reason.AUTHENTICATION,
          "it did not sign with a key that allowed-connection accepts");
    } else if (ownAtRoot != null && !ownAtRoot.equals(hello.rootId())) {
      peer.dismiss(
          Message.Reason.FORKED, "its irreversible block " + hello.rootNum() + " is not ours");
    } else if (isOneClientTooMany(peer)) {
      peer.drop("max-clients is reached");
    } else {
      peer.admit(claimed.map(PeerAddress::traffic).orElse(PeerAddress.Traffic.ALL));
      if (peer.ours.generation() == 0 || isEosio21(peer)) {
        peer.ours = Message.Handshake.NONE;
        send(peer);
      }
    }
  }

  /** Producers do not count, and who is one shows only in the handshake. */
  private boolean isOneClientTooMany(Peer peer) {
    return settings.maxClients() > 0
        && peer.isIncoming()
        && !peer.isProducer()
        && peers
                .where(other -> other.isAdmitted() && other.isIncoming() && !other.isProducer())
                .size()
            >= settings.maxClients();
  }

  private boolean isAuthentic(Message.Handshake hello) {
    Set<PublicKey> allowed = settings.allowedKeys();
    try {
      return allowed == null
          || (allowed.contains(hello.key())
              && !hello.token().isZero()
              && hello.signature().recover(hello.token()).equals(hello.key()));
    } catch (ChainException _) {
      return false;
    }
  }
}
