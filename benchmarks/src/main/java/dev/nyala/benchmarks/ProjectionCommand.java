package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.Contracts;
import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code scripts/benchmark parallel} runs. */
@Command(
    name = "benchmark parallel",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Projects the speed-up of parallel execution to more processors.")
public final class ProjectionCommand implements Callable<Integer> {
  @Parameters(paramLabel = "WORKLOAD", description = "Any of ${COMPLETION-CANDIDATES}.")
  private List<Workload> workloads =
      List.of(Workload.TRANSFERS, Workload.SYSTEM, Workload.COMPUTE, Workload.MIXED, Workload.EVM);

  @Option(names = "--contracts", required = true, description = "As for the other benchmarks.")
  private Path contracts = Path.of("");

  @Option(names = "--work", description = "Where chains are made, and kept for later runs.")
  private Path work = Path.of("benchmarks/target/work");

  @Option(names = "--scale", description = "The length of the chains.")
  private int scale = 1;

  @Option(names = "--threads", split = ",", description = "The counts of threads to project to.")
  private List<Integer> threads = List.of(4, 8, 16, 32);

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new ProjectionCommand())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    Files.createDirectories(work);
    System.out.println(Projection.HEADING);
    for (Workload workload : workloads) {
      MadeChain chain = workload.chain(work, Contracts.under(contracts), scale);
      Projection.of(workload, chain, work, threads).forEach(System.out::println);
    }
    return 0;
  }
}
