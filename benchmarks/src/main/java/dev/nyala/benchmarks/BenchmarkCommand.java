package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.Contracts;
import dev.nyala.benchmarks.chains.Evm;
import dev.nyala.benchmarks.chains.LargeState;
import dev.nyala.benchmarks.chains.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code scripts/benchmark} runs. */
@Command(
    name = "benchmark",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Runs each benchmark on nodeos and on Nyala in turn, and prints the medians and ratios.")
public final class BenchmarkCommand implements Callable<Integer> {
  private enum Kind {
    TRANSFERS,
    SYSTEM,
    COMPUTE,
    ACCOUNTS,
    MIXED,
    EVM,
    DPOS,
    SAVANNA,
    SYNC,
    PRODUCE,
    READS,
    SHIP,
    SNAPSHOT,
    WARMUP,
    ENDURE
  }

  @Parameters(
      paramLabel = "BENCHMARK",
      description = "Any of ${COMPLETION-CANDIDATES}; all but WARMUP and ENDURE by default.")
  private Set<Kind> kinds = EnumSet.complementOf(EnumSet.of(Kind.WARMUP, Kind.ENDURE));

  @Mixin private Setup setup = new Setup();

  @Option(
      names = "--contracts",
      required = true,
      description =
          "A folder under which eosio.boot, eosio.bios, eosio.system, eosio.token and eosmechanics"
              + " lie, as .wasm and .abi. docs/performance.md lists what MIXED and EVM need.")
  private Path contracts = Path.of("");

  @Option(names = "--scale", description = "The length of the replayed chains.")
  private int scale = 10;

  @Option(names = "--rows", description = "The size of the snapshot.")
  private long rows = 5_000_000;

  @Option(names = "--runs", description = "How often each node does each.")
  private int runs = 3;

  @Option(
      names = "--supply",
      description = "Transfers signed for each second of load: more than either node accepts.")
  private int supply = 28_000;

  @Option(names = "--evm", description = "For WARMUP, a folder with evm_runtime.wasm and .abi.")
  private @Nullable Path evm;

  @Option(names = "--calls", description = "How often WARMUP makes each call.")
  private int calls = 10_000;

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new BenchmarkCommand())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    var workshop = new Workshop(setup.work(), Contracts.under(contracts), setup.nodeos());
    Contender ours = setup.nyala();
    System.out.println(Comparison.HEADING);
    for (Kind kind : kinds) {
      var comparison = new Comparison();
      try (Benchmark benchmark = prepare(kind, workshop)) {
        for (int run = 0; run < runs; run++) {
          comparison.add(benchmark.run(workshop.nodeos()), benchmark.run(ours));
        }
      }
      comparison.rows().forEach(System.out::println);
    }
    return 0;
  }

  private Benchmark prepare(Kind kind, Workshop workshop) throws IOException, InterruptedException {
    return switch (kind) {
      case TRANSFERS -> replay(workshop, Workload.TRANSFERS);
      case SYSTEM -> replay(workshop, Workload.SYSTEM);
      case COMPUTE -> replay(workshop, Workload.COMPUTE);
      case ACCOUNTS -> replay(workshop, Workload.ACCOUNTS);
      case MIXED -> new Traffic(workshop, Workload.MIXED, workshop.chain(Workload.MIXED, scale));
      case EVM -> new Traffic(workshop, Workload.EVM, workshop.chain(Workload.EVM, scale));
      case DPOS -> replay(workshop, Workload.QUIET_DPOS);
      case SAVANNA -> replay(workshop, Workload.QUIET_SAVANNA);
      case SYNC -> Sync.of(workshop, workshop.chain(Workload.TRANSFERS, scale));
      case PRODUCE ->
          new Production(
              workshop, workshop.chain(Workload.LIVE, 1), Production.Trial.SPRINT, supply);
      case ENDURE ->
          new Production(
              workshop, workshop.chain(Workload.LIVE, 1), Production.Trial.ENDURANCE, supply);
      case WARMUP ->
          new WarmUp(
              workshop,
              workshop.chain(Workload.LIVE, 1),
              new Evm(workshop.contracts(), Objects.requireNonNullElse(evm, contracts)),
              calls);
      case READS -> new Reads(workshop, workshop.chain(Workload.LIVE, 1));
      case SHIP -> new ShipCatchUp(workshop, workshop.chain(Workload.TRANSFERS, 1));
      case SNAPSHOT ->
          new LargeSnapshot(
              workshop,
              LargeState.snapshot(workshop.folder(), workshop.contracts(), rows, 0),
              rows);
    };
  }

  private Benchmark replay(Workshop workshop, Workload workload) throws IOException {
    return new Replay(workshop, workload, workshop.chain(workload, scale));
  }
}
