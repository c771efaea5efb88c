package dev.nyala.testing.differential;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.Framing;
import dev.nyala.blocklog.io.DurableFiles;
import dev.nyala.blocklog.io.LogLayout;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.Seeds;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Nyala produces random chains, and the nodeos at {@code NODEOS} replays them with every check. */
@ExtendWith(QuietLogs.class)
class DifferentialTest {
  private static final int TRANSACTIONS = 20_000;

  /** If the generator changes, take the new hash only from a run of the other test that passes. */
  @Test
  void theFirstSeedEndsAtTheHashThatNodeosGave() {
    var chain = new RandomChain(1, _ -> {});
    chain.grow(TRANSACTIONS);
    assertThat(chain.integrityHash())
        .hasToString("920bb0b30d6793d0a30838e58ed6f5567659c2acdc85b304c0dffd6d3197af6b");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void nodeosReplaysEachChainToTheSameHash(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path work)
      throws Exception {
    var totals = new TreeMap<String, Long>();
    var succeeded = new TreeSet<String>();
    var differing = new ArrayList<Path>();
    for (long seed : Seeds.orFirst(1).toArray()) {
      Path folder = work.resolve("seed-" + seed);
      RandomChain chain = produce(seed, Files.createDirectories(folder.resolve("blocks")));
      chain.counts().forEach((kind, count) -> totals.merge(kind, count, Long::sum));
      succeeded.addAll(chain.succeededCalls());
      boolean agrees = replay(folder, chain.blocks()).contains(chain.integrityHash().toString());
      System.out.printf(
          "seed %d: %d blocks, hash %s, %s%n",
          seed,
          chain.blocks(),
          chain.integrityHash(),
          agrees ? "as in nodeos" : "NOT as in nodeos");
      if (agrees) {
        DurableFiles.deleteTree(folder);
      } else {
        differing.add(folder.resolve("log"));
      }
    }
    System.out.println(totals);
    System.out.println(
        "In no transaction that succeeded: "
            + HostFunctions.all().stream()
                .map(HostFunctions.Entry::name)
                .filter(name -> !succeeded.contains(name))
                .toList());
    assertThat(differing).as("logs of nodeos").isEmpty();
  }

  private static RandomChain produce(long seed, Path folder) {
    var blocks = new ArrayList<SignedBlock>();
    var chain = new RandomChain(seed, blocks::add);
    chain.grow(TRANSACTIONS);
    try (BlockLog log = BlockLog.open(folder, new LogLayout.Single(), Framing.NODEOS)) {
      log.begin(ScriptedChain.GENESIS);
      log.append(blocks);
    }
    return chain;
  }

  private static String replay(Path folder, long blocks) throws IOException, InterruptedException {
    var command = new ArrayList<>(List.of(System.getenv("NODEOS")));
    command.addAll(
        List.of(
            ("--data-dir . --config-dir . --replay-blockchain --force-all-checks"
                    + " --disable-replay-opts --integrity-hash-on-stop --p2p-listen-endpoint"
                    + " 127.0.0.1:0 --http-server-address 127.0.0.1:0"
                    + " --resource-monitor-not-shutdown-on-threshold-exceeded --terminate-at-block "
                    + blocks)
                .split(" ", -1)));
    Process nodeos =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    if (!nodeos.waitFor(Duration.ofMinutes(10))) {
      nodeos.destroyForcibly().waitFor();
    }
    return Files.readString(folder.resolve("log"), ISO_8859_1);
  }
}
