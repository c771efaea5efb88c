package dev.nyala.testing.simulation;

import dev.nyala.blocklog.EntryFraming;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.testing.scripted.TestKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What the operator of one machine has chosen.
 *
 * @param choices flags that vary at random, within what lets every node serve any other
 * @param unsavedBytes changes at which a checkpoint is due
 */
record NodeConfig(
    String host,
    List<Name> producers,
    List<Name> finalizers,
    List<String> peers,
    ReadMode readMode,
    EntryFraming framing,
    List<String> choices,
    long unsavedBytes) {
  static final String GENESIS_FILE = "/config/genesis.json";
  static final String SECRET_FILE = "/config/failover.secret";

  /** Stale production is on, since all the producers may be down at once. */
  private static final List<String> COMMON_FLAGS =
      List.of(
          "--data-dir=/data",
          "--config-dir=/config",
          "--genesis-json=" + GENESIS_FILE,
          "--enable-stale-production",
          "--p2p-max-nodes-per-host=4",
          "--connection-cleanup-period=3");

  static NodeConfig random(
      World world, String host, List<Name> producers, List<Name> finalizers, List<String> peers) {
    String layout =
        world.oneOf(
            List.of(
                "--blocks-dir=blocks",
                "--blocks-log-stride=" + world.random().nextInt(5, 40),
                "--block-log-retain-blocks=" + (producers.isEmpty() ? 8 : 100_000)));
    return new NodeConfig(
        host,
        producers,
        finalizers,
        peers,
        producers.isEmpty() ? world.oneOf(List.of(ReadMode.values())) : ReadMode.HEAD,
        world.oneOf(List.of(EntryFraming.values())),
        List.of(
            layout,
            "--p2p-disable-block-nack=" + world.chance(0.3),
            "--sync-fetch-span=" + world.oneOf(List.of(7, 1_000)),
            "--production-pause-vote-timeout-ms=" + world.oneOf(List.of(0, 6_000))),
        world.oneOf(List.of(4L << 10, 64L << 20)));
  }

  /** The same machine, as a member of the fail-over group of these hosts. */
  NodeConfig inGroupOf(List<String> hosts) {
    var flags = new ArrayList<>(choices);
    flags.add("--failover-name=" + host);
    flags.add("--failover-secret-file=" + SECRET_FILE);
    hosts.forEach(
        member ->
            flags.add("--failover-member=" + member + "=" + member + ":" + Machine.GROUP_PORT));
    return new NodeConfig(
        host, producers, finalizers, peers, readMode, framing, flags, unsavedBytes);
  }

  boolean isInGroup() {
    return choices.contains("--failover-name=" + host);
  }

  boolean isPeerOf(NodeConfig other) {
    return peers.contains(other.host) || other.peers.contains(host);
  }

  /** The node's command line. */
  List<String> flags() {
    var flags = new ArrayList<>(COMMON_FLAGS);
    flags.addAll(choices);
    flags.add("--agent-name=" + host);
    flags.add("--p2p-listen-endpoint=" + host + ":" + Machine.PORT);
    flags.add("--read-mode=" + readMode.name().toLowerCase(Locale.ROOT));
    flags.add("--p2p-accept-transactions=" + (readMode != ReadMode.IRREVERSIBLE));
    flags.add("--block-log-format=" + framing.name().toLowerCase(Locale.ROOT));
    peers.forEach(peer -> flags.add("--p2p-peer-address=" + peer + ":" + Machine.PORT));
    for (Name producer : producers) {
      PrivateKey key = TestKeys.of(producer);
      flags.add("--producer-name=" + producer);
      flags.add("--signature-provider=" + key.publicKey() + "=KEY:" + key.reveal());
    }
    for (Name finalizer : finalizers) {
      BlsPrivateKey key = TestKeys.finalizer(finalizer);
      flags.add("--signature-provider=" + key.publicKey() + "=KEY:" + key.reveal());
    }
    return flags;
  }
}
