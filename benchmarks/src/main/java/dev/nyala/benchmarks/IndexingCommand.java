package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.Contracts;
import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What {@code scripts/benchmark history} runs. */
@Command(
    name = "benchmark history",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Replays transfers with every kind of history on, and then weighs and searches it.")
public final class IndexingCommand implements Callable<Integer> {
  private static final String REPLAY =
      " --replay-blockchain --force-all-checks --disable-replay-opts";
  private static final String STATE_HISTORY =
      "--plugin eosio::state_history_plugin --trace-history --chain-state-history";
  private static final String EVERYTHING =
      STATE_HISTORY
          + " --plugin eosio::trace_api_plugin --trace-no-abis --plugin eosio::history_api_plugin"
          + " --filter-on=* --history-search  --past-state-blocks=-1 --light-api bench";

  @Option(names = "--contracts", required = true, description = "As for the other benchmarks.")
  private Path contracts = Path.of("");

  @Option(
      names = "--scale",
      description = "The chain has 300,000 transfers, or 900,000 actions, times this.")
  private int scale = 23;

  @Option(names = "--batched", description = "Ten transfers to a transaction, which is quicker.")
  private boolean batched;

  @Option(names = "--searches", description = "How often each kind of search is timed.")
  private int searches = 1_000;

  @Option(
      names = "--nodeos",
      defaultValue = "${env:NODEOS}",
      description = "The path of a nodeos, which replays with state history alone.")
  private @Nullable Path nodeos;

  @Option(names = "--nyala", description = "The path of Nyala's launcher.")
  private Path nyala = Path.of("nyala");

  @Option(names = "--work", description = "Where chains are made, and kept for later runs.")
  private Path work = Path.of("benchmarks/target/work");

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new IndexingCommand()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createDirectories(work.toAbsolutePath());
    Workload workload = batched ? Workload.BATCHED_TRANSFERS : Workload.TRANSFERS;
    MadeChain chain = workload.chain(folder, Contracts.under(contracts), scale);
    if (nodeos != null) {
      try (NodeProcess node =
          NodeProcess.under(folder, new Contender("nodeos", nodeos.toAbsolutePath()))) {
        System.out.println(
            "nodeos with state history alone: " + replay(node, chain, STATE_HISTORY));
      }
    }
    try (NodeProcess node =
        NodeProcess.under(folder, new Contender("Nyala", nyala.toAbsolutePath()))) {
      System.out.println("Nyala with everything: " + replay(node, chain, EVERYTHING));
      new HistorySizes(node.folder().resolve("data")).lines().forEach(System.out::println);
      node.start(EVERYTHING);
      new Searches(node, chain.blocks(), searches).lines().forEach(System.out::println);
    }
    return 0;
  }

  private static String replay(NodeProcess node, MadeChain chain, String flags)
      throws IOException, InterruptedException {
    node.copyLog(chain);
    Duration before = Usage.cpuOfEndedChildren();
    Duration time = node.runTo(chain, flags + REPLAY);
    return String.format(
        Locale.ROOT,
        "%,d transactions in %.1f s, with %.1f s of CPU",
        chain.transactions(),
        time.toMillis() / 1e3,
        Usage.cpuOfEndedChildren().minus(before).toMillis() / 1e3);
  }
}
