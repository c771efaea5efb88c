package dev.nyala.p2p;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.p2p.wire.Message;
import dev.nyala.p2p.wire.Transport;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.protocol.PeerAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The addresses that this node keeps connections to. */
final class OutboundConnections {
  private static final Logger LOG = LoggerFactory.getLogger("net_plugin_impl");

  /** Dialling again would only give the same answer. */
  private static final Set<Message.Reason> FINAL_REASONS =
      EnumSet.of(Message.Reason.SELF, Message.Reason.WRONG_CHAIN);

  /** A lost peer is dialled again this soon, once between two of the regular rounds. */
  private static final Duration FIRST_RETRY = Duration.ofMillis(100);

  /** Opens the peer of a wire that has connected. */
  interface Opener {
    Wire.Listener open(Wire wire, String dialledAs, PeerAddress address);
  }

  private enum Stage {
    DISCONNECTED,
    CONNECTING,
    CONNECTED,
    /** It has sent this node away for one of the {@link #FINAL_REASONS}. */
    GIVEN_UP
  }

  private static final class Target {
    final PeerAddress address;
    Stage stage = Stage.DISCONNECTED;
    boolean hasBeenRetried;

    /** Whether the operator named it, so that it stays when the schedule changes. */
    boolean isPinned;

    Target(PeerAddress address) {
      this.address = address;
    }
  }

  private final Transport transport;
  private final Peers peers;
  private final Opener opener;
  private final LongAdder failures = new LongAdder();
  private final Map<String, Target> targets = new LinkedHashMap<>();

  OutboundConnections(Transport transport, Peers peers, Opener opener) {
    this.transport = transport;
    this.peers = peers;
    this.opener = opener;
  }

  /** How many attempts have failed. Any thread. */
  long failures() {
    return failures.sum();
  }

  Set<String> addresses() {
    return Collections.unmodifiableSet(targets.keySet());
  }

  boolean isConnecting(String address) {
    return targets.containsKey(address) && targets.get(address).stage == Stage.CONNECTING;
  }

  /**
   * Keeps a connection at the operator's word. The answers are nodeos's, which scripts match on.
   */
  @CanIgnoreReturnValue
  String connect(String text) {
    return add(text, true);
  }

  /** Keeps connections to these producers, and to no others that the operator did not name. */
  void connectOnlyToProducers(Set<String> wanted) {
    new LinkedHashMap<>(targets)
        .forEach(
            (text, target) -> {
              if (!target.isPinned && !wanted.contains(text)) {
                disconnect(text);
              }
            });
    wanted.forEach(text -> add(text, false));
  }

  @CanIgnoreReturnValue
  private String add(String text, boolean pin) {
    PeerAddress address =
        PeerAddress.parse(text).filter(parsed -> !parsed.endpoint().host().isEmpty()).orElse(null);
    if (address == null) {
      return "invalid peer address";
    }
    Target known = targets.get(text);
    // The operator may have mended a peer that was given up.
    if (known != null && !(pin && known.stage == Stage.GIVEN_UP)) {
      known.isPinned |= pin;
      return "already connected";
    }
    var target = new Target(address);
    target.isPinned = pin;
    targets.put(text, target);
    dial(text, target);
    return "added connection";
  }

  @CanIgnoreReturnValue
  String disconnect(String text) {
    if (targets.remove(text) == null) {
      return "no known connection for host";
    }
    peers
        .where(peer -> peer.dialledAs.equals(text))
        .forEach(peer -> peer.drop("it was disconnected"));
    return "connection removed";
  }

  void redial() {
    new LinkedHashMap<>(targets)
        .forEach(
            (text, target) -> {
              target.hasBeenRetried = false;
              dialIfLost(text, target);
            });
  }

  private void dialIfLost(String text, Target target) {
    if (target.equals(targets.get(text)) && target.stage == Stage.DISCONNECTED) {
      dial(text, target);
    }
  }

  void onClosed(Peer peer) {
    Target target = targets.get(peer.dialledAs);
    if (target != null
        && peer.state() instanceof PeerState.Closed(var farewell, var wasAdmitted)
        && peers.where(other -> other.dialledAs.equals(peer.dialledAs)).isEmpty()) {
      target.stage = FINAL_REASONS.contains(farewell) ? Stage.GIVEN_UP : Stage.DISCONNECTED;
      boolean wasNoRefusal =
          farewell == Message.Reason.NONE || farewell == Message.Reason.BENIGN_OTHER;
      if (wasAdmitted && wasNoRefusal && !target.hasBeenRetried) {
        target.hasBeenRetried = true;
        transport.loop().schedule(FIRST_RETRY, () -> dialIfLost(peer.dialledAs, target));
      }
    }
  }

  private void dial(String text, Target target) {
    target.stage = Stage.CONNECTING;
    transport.dial(
        target.address.endpoint(),
        wire -> {
          target.stage = Stage.CONNECTED;
          if (!target.equals(targets.get(text))) {
            wire.close();
          }
          return opener.open(wire, text, target.address);
        },
        why -> {
          target.stage = Stage.DISCONNECTED;
          failures.increment();
          LOG.warn("connection failed to {}: {}", text, why);
        });
  }
}
