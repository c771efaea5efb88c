package dev.nyala.testing.simulation;

import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.TransactionRequest;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.chain.production.SignatureProviders;
import dev.nyala.chain.transactions.PoolSettings;
import dev.nyala.chain.transactions.SubjectiveBilling;
import dev.nyala.node.storage.Folders;
import dev.nyala.p2p.NetSettings;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.PeerAddress;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.testing.scripted.TestKeys;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the operator of one machine has chosen.
 *
 * @param unsavedBytes changes at which a checkpoint is due
 */
record NodeConfig(
    String host,
    List<Name> producers,
    List<Name> finalizers,
    List<String> peers,
    ReadMode readMode,
    LogLayout layout,
    EntryFraming framing,
    long unsavedBytes,
    boolean usesNacks,
    long syncSpan,
    Duration voteTimeout) {

  /** Varies what an operator may, within what lets every node serve any other. */
  static NodeConfig random(
      World world,
      String host,
      List<Name> producers,
      List<Name> finalizers,
      List<String> peers,
      Folders folders) {
    LogLayout layout =
        world.oneOf(
            List.of(
                new LogLayout.Single(),
                new LogLayout.Split(
                    world.random().nextInt(5, 40), Integer.MAX_VALUE, folders.blocks(), null),
                new LogLayout.Pruned(producers.isEmpty() ? 8 : 100_000)));
    return new NodeConfig(
        host,
        producers,
        finalizers,
        peers,
        producers.isEmpty() ? world.oneOf(List.of(ReadMode.values())) : ReadMode.HEAD,
        layout,
        world.oneOf(List.of(EntryFraming.values())),
        world.oneOf(List.of(4L << 10, 64L << 20)),
        world.chance(0.7),
        world.oneOf(List.of(7L, 1_000L)),
        world.oneOf(List.of(Duration.ZERO, Duration.ofSeconds(6))));
  }

  boolean isPeerOf(NodeConfig other) {
    return peers.contains(other.host) || other.peers.contains(host);
  }

  ChainSettings chain() {
    return new ChainSettings(
        readMode,
        false,
        Set.of(),
        Map.of(),
        !producers.isEmpty(),
        false,
        ChainSettings.NO_BLOCK_LIMIT);
  }

  /** Stale production is on, since all the producers may be down at once. */
  ProducerSettings producer() {
    return new ProducerSettings(
        Set.copyOf(producers),
        SignatureProviders.of(producers.stream().map(TestKeys::of).toArray(PrivateKey[]::new)),
        true,
        false,
        voteTimeout,
        3_600);
  }

  PoolSettings pool() {
    return new PoolSettings(
        1 << 20,
        !producers.isEmpty(),
        50,
        16_384,
        5_000,
        1_024,
        TransactionRequest.Kind.SIGNED,
        new SubjectiveBilling.Settings(false, false, Set.of(), 3, 1, Duration.ofDays(1)));
  }

  NetSettings net() {
    PeerAddress own = addressOf(host);
    return new NetSettings(
        List.of(new NetSettings.Listening(own, own.toString())),
        peers.stream().map(NodeConfig::addressOf).toList(),
        25,
        4,
        readMode != ReadMode.IRREVERSIBLE,
        usesNacks,
        host,
        null,
        Optional.empty(),
        Duration.ofSeconds(3),
        Duration.ofSeconds(10),
        Duration.ofSeconds(10),
        syncSpan,
        3,
        "[" + host + " to ${_ip}] ",
        Set.copyOf(producers),
        SignatureProviders.of(),
        Map.of(),
        List.of());
  }

  private static PeerAddress addressOf(String host) {
    return PeerAddress.parse(host + ":" + Machine.PORT).orElseThrow();
  }
}
