package dev.nyala.p2p;

import dev.nyala.p2p.wire.Message;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.PeerAddress;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection, and what is known of the node at its other end. Belongs to the network's loop.
 */
final class Peer {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{_(\\w+)}");

  enum Role {
    ORDINARY,
    /** It claims the address of a configured producer, and does not count as a client. */
    PRODUCER,
    /** It has proved that it is a producer, and takes part in their gossip. */
    GOSSIPING_PRODUCER
  }

  /** Why a peer is not read for now. */
  enum Pause {
    /** The blocks that it would bring have no room until earlier ones have come. */
    SYNC,
    /** The blocks that it sent unasked have not been dealt with. */
    BLOCKS,
    /** It has used up its {@link MessageRateLimit}. */
    FLOOD
  }

  final long id;
  final Wire wire;

  /** The address as the operator gave it; empty if the peer dialled this node. */
  final String dialledAs;

  final String announcedAddress;
  final long syncBytesPerSecond;
  final PeerMeter meter;
  final PeerLoad load = new PeerLoad();
  final BlockNacks nacks = new BlockNacks();
  private final MessageRateLimit allowance = new MessageRateLimit();
  private final Set<Pause> pauses = EnumSet.noneOf(Pause.class);
  private final InstantSource clock;
  private final String logFormat;

  /** What the operator allows on the link, whatever the peer has asked to be sent. */
  final PeerAddress.Traffic allowedTraffic;

  private PeerState state = new PeerState.Handshaking();

  Role role = Role.ORDINARY;

  /** The latest handshake of each end. */
  Message.Handshake theirs = Message.Handshake.NONE;

  Message.Handshake ours = Message.Handshake.NONE;

  /** It is far behind, and has no use for new blocks. */
  boolean isSyncing;

  /** Blocks for it are being read, or its rate cap is being waited out. */
  boolean isBeingServed;

  Peer(
      long id,
      Wire wire,
      String dialledAs,
      PeerAddress address,
      String announcedAddress,
      String logFormat,
      InstantSource clock) {

    this.clock = clock;
    meter = new PeerMeter(clock.instant());
    this.id = id;
    this.wire = wire;
    this.dialledAs = dialledAs;
    this.announcedAddress = announcedAddress;
    this.logFormat = logFormat;
    allowedTraffic = address.traffic();
    syncBytesPerSecond = address.syncBytesPerSecond();
  }

  /** A node's id as nodeos abbreviates it. */
  static String shortId(Digest nodeId) {
    return nodeId.toString().substring(0, 7);
  }

  boolean isIncoming() {
    return dialledAs.isEmpty();
  }

  boolean speaks(int version) {
    return theirs.networkVersion() >= version;
  }

  PeerState state() {
    return state;
  }

  boolean isAdmitted() {
    return state instanceof PeerState.Admitted;
  }

  boolean isClosed() {
    return state instanceof PeerState.Closed;
  }

  boolean isProducer() {
    return role != Role.ORDINARY;
  }

  PeerAddress.Traffic traffic() {
    return state instanceof PeerState.Admitted(var agreed) ? agreed : allowedTraffic;
  }

  boolean carriesBlocks() {
    return isAdmitted() && traffic() != PeerAddress.Traffic.TRANSACTIONS;
  }

  boolean carriesTransactions() {
    return isAdmitted() && traffic() != PeerAddress.Traffic.BLOCKS;
  }

  /** Accepts the peer's first handshake. Its wish counts only if the operator has stated none. */
  void admit(PeerAddress.Traffic wanted) {
    if (state instanceof PeerState.Handshaking) {
      state =
          new PeerState.Admitted(
              allowedTraffic == PeerAddress.Traffic.ALL ? wanted : allowedTraffic);
    }
  }

  void send(Message message) {
    send(message.toFrame());
  }

  void send(Bytes frames) {
    meter.onSent(frames.size(), clock.instant());
    wire.send(frames);
  }

  boolean isPaused() {
    return !pauses.isEmpty();
  }

  void setPaused(Pause reason, boolean holds) {
    if (holds ? pauses.add(reason) : pauses.remove(reason)) {
      wire.setReading(pauses.isEmpty());
    }
  }

  void charge(long messages, long bytes) {
    allowance.spend(messages, bytes);
    setPaused(Pause.FLOOD, allowance.isUsedUp());
  }

  void renewAllowance() {
    allowance.renew();
    setPaused(Pause.FLOOD, allowance.isUsedUp());
  }

  /** Tells the peer the reason, and hangs up. */
  void dismiss(Message.Reason reason, String why) {
    if (!isClosed()) {
      send(
          new Message.GoAway(
              reason, reason == Message.Reason.DUPLICATE ? theirs.nodeId() : Digest.ZERO));
      close(reason, why);
    }
  }

  /** Hangs up without a word to the peer. */
  void drop(String why) {
    close(Message.Reason.NONE, why);
  }

  void onGoAway(Message.Reason reason) {
    close(reason, "it sent this node away, for the reason " + reason);
  }

  /** The wire has closed, whichever end did it. */
  void onDisconnected() {
    if (!isClosed()) {
      state = new PeerState.Closed(Message.Reason.NONE, isAdmitted());
    }
  }

  private void close(Message.Reason farewell, String why) {
    if (!isClosed()) {
      LOG.warn("{}Closing the connection: {}", this, why);
      state = new PeerState.Closed(farewell, isAdmitted());
      wire.close();
    }
  }

  /** The start of a log line, by {@code peer-log-format}. */
  @Override
  public String toString() {
    return VARIABLE
        .matcher(logFormat)
        .replaceAll(
            variable ->
                Matcher.quoteReplacement(
                    String.valueOf(
                        switch (variable.group(1)) {
                          case "peer" -> isIncoming() ? theirs.address() : dialledAs;
                          case "name" -> theirs.address();
                          case "cid" -> id;
                          case "id" -> theirs.nodeId();
                          case "sid" -> shortId(theirs.nodeId());
                          case "ip" -> wire.remote().host();
                          case "port" -> wire.remote().port();
                          case "agent" -> theirs.agent();
                          case "nver" -> theirs.networkVersion();
                          default -> "";
                        })));
  }
}
