package dev.nyala.node.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.config.Settings;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigCommandTest {
  @TempDir Path folder;

  @Test
  void itPrintsTheSettingsAndTouchesNothing() {
    assertThat(
            Run.printing(
                "config",
                "check",
                "--config-dir",
                folder,
                "--data-dir",
                folder.resolve("data"),
                "-e",
                "-p",
                "alice"))
        .contains("producer-name = alice", "enable-stale-production = true")
        .doesNotContain("5KQwr");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void optionsThatContradictEachOtherAreAllNamed() {
    assertThat(
            Run.refusing(
                "config",
                "check",
                "--config-dir",
                folder,
                "-p",
                "alice",
                "--read-mode",
                "irreversible",
                "--validation-mode",
                "light"))
        .contains("read-mode", "validation-mode");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-p alice --api-accept-transactions no --p2p-accept-transactions no | has to take transactions",
        "--transaction-retry-max-storage-size-gb 1 --transaction-retry-max-expiration-sec 20 | expire before",
        "--p2p-bp-gossip-endpoint alice,127.0.0.1:1,127.0.0.1 | signature-provider",
        "--http-category-address net_rw,127.0.0.1:1 | eosio::net_api_plugin",
        "--http-category-address net_rw,127.0.0.1:1 --unix-socket-path all.sock | every category",
        "--logconf absent.json --genesis-json lost.json | lost.json does not exist"
      })
  void whatNodeosRefusesIsRefused(String flags, String advice) {
    assertThat(
            Run.refusing(
                Stream.concat(
                        Stream.of("config", "check", "--config-dir", folder),
                        Stream.of(flags.split(" ")))
                    .toArray()))
        .contains(advice);
  }

  @Test
  void aFinalizerCannotWaitForFinality() {
    BlsPrivateKey key = BlsPrivateKey.generate();
    assertThat(
            Run.refusing(
                "config",
                "check",
                "--config-dir",
                folder,
                "--read-mode=irreversible",
                "--signature-provider=" + key.publicKey() + "=KEY:" + key.reveal()))
        .contains("finalizer");
  }

  @Test
  void aProducerCountsVotesEvenIfGivenNoThreads() {
    Settings settings =
        Settings.read(List.of("--config-dir=" + folder, "-p", "alice", "--vote-threads=0"));
    assertThat(NodeSetup.of(settings).voteThreads()).isEqualTo(4);
  }

  @Test
  void aNodeInIrreversibleModeTakesTransactionsFromPeers() {
    Settings settings =
        Settings.read(List.of("--config-dir=" + folder, "--read-mode=irreversible"));
    assertThat(NodeSetup.of(settings).net().acceptsTransactions()).isTrue();
  }

  @Test
  void deepMindNeedsANodeThatTakesNoTransactions() {
    assertThat(Run.refusing("config", "check", "--config-dir", folder, "--deep-mind", "true"))
        .contains(
            "api-accept-transactions must be set to false",
            "p2p-accept-transactions must be set to false");
  }

  @Test
  void deepMindIsRefusedWithKeyValueTables() {
    assertThat(
            Run.refusing(
                "config",
                "check",
                "--config-dir",
                folder,
                "--deep-mind",
                "--offer-key-value-tables"))
        .contains("no lines for key-value tables");
  }
}
