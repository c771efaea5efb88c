package dev.nyala.p2p;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ProducerAuthority;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps connections to the scheduled producers: always to those in the configuration, and to those
 * heard of by gossip while a producer of ours is scheduled too.
 */
final class ProducerPeering {
  private final Chain chain;
  private final NetSettings settings;
  private final OutboundConnections outbound;
  private final ProducerGossip gossip;

  ProducerPeering(
      Chain chain, NetSettings settings, OutboundConnections outbound, ProducerGossip gossip) {
    this.chain = chain;
    this.settings = settings;
    this.outbound = outbound;
    this.gossip = gossip;
  }

  void reconcile() {
    outbound.connectOnlyToProducers(wanted());
  }

  private Set<String> wanted() {
    BlockState head = chain.view().head();
    Set<Name> scheduled =
        Stream.concat(Stream.of(head.activeSchedule()), head.pendingSchedule().stream())
            .flatMap(schedule -> schedule.producers().stream())
            .map(ProducerAuthority::producerName)
            .collect(Collectors.toSet());
    var addresses = new TreeSet<String>();
    settings
        .producerPeers()
        .forEach(
            (producer, address) -> {
              if (scheduled.contains(producer)) {
                addresses.add(address.toString());
              }
            });
    if (settings.gossip().stream().anyMatch(own -> scheduled.contains(own.producer()))) {
      gossip.entries().stream()
          .filter(known -> scheduled.contains(known.entry().producer()))
          .forEach(known -> addresses.add(known.info().serverEndpoint()));
    }
    settings.gossip().forEach(own -> addresses.remove(own.server().toString()));
    return addresses;
  }
}
