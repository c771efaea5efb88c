package dev.nyala.p2p;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** The open connections. */
final class Peers {
  private final Map<Long, Peer> byId = new LinkedHashMap<>();

  void add(Peer peer) {
    byId.put(peer.id, peer);
  }

  void remove(Peer peer) {
    byId.remove(peer.id);
  }

  Optional<Peer> withId(long id) {
    return Optional.ofNullable(byId.get(id));
  }

  /** A copy, since sending to a peer may close it. */
  List<Peer> where(Predicate<Peer> wanted) {
    return byId.values().stream().filter(peer -> !peer.isClosed()).filter(wanted).toList();
  }

  List<Peer> all() {
    return where(_ -> true);
  }
}
