package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.host.HostFunctions;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.Seeds;
import java.nio.file.Path;
import java.util.ArrayList;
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
      var blocks = new ArrayList<SignedBlock>();
      var chain = new RandomChain(seed, blocks::add);
      chain.grow(TRANSACTIONS);
      chain.counts().forEach((kind, count) -> totals.merge(kind, count, Long::sum));
      succeeded.addAll(chain.succeededCalls());
      boolean agrees = Nodeos.replay(folder, blocks).contains(chain.integrityHash().toString());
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
}
