package dev.nyala.p2p;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ProducerAuthority;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keeps connections to the other scheduled producers for as long as one of ours is scheduled. */
final class ProducerPeering {
  private final Chain chain;
  private final NetSettings settings;
  private final OutboundConnections dialler;
  private final ProducerGossip gossip;
  private final Set<String> dialled = new HashSet<>();

  ProducerPeering(
      Chain chain, NetSettings settings, OutboundConnections dialler, ProducerGossip gossip) {
    this.chain = chain;
    this.settings = settings;
    this.dialler = dialler;
    this.gossip = gossip;
  }

  void reconcile() {
    Set<String> wanted = wanted();
    for (String address : List.copyOf(dialled)) {
      if (!wanted.contains(address)) {
        dialled.remove(address);
        dialler.disconnect(address);
      }
    }
    for (String address : wanted) {
      if (!dialler.addresses().contains(address)) {
        dialled.add(address);
        dialler.connect(address);
      }
    }
  }

  private Set<String> wanted() {
    BlockState head = chain.view().head();
    Set<Name> scheduled =
        Stream.concat(Stream.of(head.activeSchedule()), head.pendingSchedule().stream())
            .flatMap(schedule -> schedule.producers().stream())
            .map(ProducerAuthority::producerName)
            .collect(Collectors.toSet());
    Set<Name> ours =
        Stream.concat(
                settings.producers().stream(),
                settings.gossip().stream().map(NetSettings.OwnEndpoint::producer))
            .collect(Collectors.toSet());
    if (Collections.disjoint(scheduled, ours)) {
      return Set.of();
    }
    var addresses = new TreeSet<String>();
    settings
        .producerPeers()
        .forEach((producer, address) -> {
          if (scheduled.contains(producer)) {
            addresses.add(address.toString());
          }
        });
    gossip.entries().stream()
        .filter(known -> scheduled.contains(known.entry().producer()))
        .forEach(known -> addresses.add(known.info().serverEndpoint()));
    settings.gossip().forEach(own -> addresses.remove(own.server().toString()));
    return addresses;
  }
}
