package dev.nyala.p2p;

import dev.nyala.p2p.wire.Message;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.PeerAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection, and what is known of the node at its other end. */
final class Peer {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{_(\\w+)}");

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
  private final MessageRateLimit allowance = new MessageRateLimit();
  private final Set<Pause> pauses = EnumSet.noneOf(Pause.class);
  private final InstantSource clock;
  private final String logFormat;

  PeerAddress.Traffic traffic;

  /** What this node's operator allows on the link, whatever the peer has asked to be sent. */
  final PeerAddress.Traffic allowedTraffic;

  Message.Handshake theirs = Message.Handshake.NONE;
  Message.Handshake ours = Message.Handshake.NONE;
  boolean isAdmitted;
  boolean isClosed;
  boolean isProducer;
  boolean gossips;

  /** Why either end hung up, if it said. */
  Message.Reason farewell = Message.Reason.NONE;

  /** It is far behind, and has no use for new blocks. */
  boolean isSyncing;

  /** Blocks for it are being read, or its rate cap is being waited out. */
  boolean isBeingServed;

  Instant lastHeard;
  Instant lastBlockTraffic;
  Instant lastVote = Instant.EPOCH;

  /** The nacks that it sent for consecutive blocks, and the last of those blocks. */
  int nackRun;

  long lastNackedNum;
  boolean hasBeenNacked;
  int badBlocks;
  long uncheckedBlockBytes;
  long transactionBytes;
  int uncheckedVotes;

  Peer(
      long id,
      Wire wire,
      String dialledAs,
      PeerAddress address,
      String announcedAddress,
      String logFormat,
      InstantSource clock) {
    Instant now = clock.instant();
    this.clock = clock;
    meter = new PeerMeter(now);
    this.id = id;
    this.wire = wire;
    this.dialledAs = dialledAs;
    this.announcedAddress = announcedAddress;
    this.logFormat = logFormat;
    traffic = address.traffic();
    allowedTraffic = traffic;
    syncBytesPerSecond = address.syncBytesPerSecond();
    lastHeard = now;
    lastBlockTraffic = now;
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

  boolean carriesBlocks() {
    return isAdmitted && !isClosed && traffic != PeerAddress.Traffic.TRANSACTIONS;
  }

  boolean carriesTransactions() {
    return isAdmitted && !isClosed && traffic != PeerAddress.Traffic.BLOCKS;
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

  void dismiss(Message.Reason reason, String why) {
    if (!isClosed) {
      farewell = reason;
      send(
          new Message.GoAway(
              reason, reason == Message.Reason.DUPLICATE ? theirs.nodeId() : Digest.ZERO));
      drop(why);
    }
  }

  void drop(String why) {
    if (!isClosed) {
      LOG.warn("{}Closing the connection: {}", this, why);
      isClosed = true;
      wire.close();
    }
  }

  /** The start of a log line, by {@code peer-log-format}. */
  @Override
  public String toString() {
    return VARIABLE
        .matcher(logFormat)
        .replaceAll(variable ->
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
