package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.CostlyAction;
import dev.nyala.benchmarks.chains.CostlyChain;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code scripts/benchmark costly} runs. */
@Command(
    name = "benchmark costly",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description =
        "Runs transactions that tempt a node to hold much memory, on nodeos and on Nyala.")
public final class CostlyCommand implements Callable<Integer> {
  @Mixin private Setup setup = new Setup();

  @Parameters(
      paramLabel = "ACTION",
      description = "Any of ${COMPLETION-CANDIDATES}; all by default.")
  private Set<CostlyAction> actions = EnumSet.allOf(CostlyAction.class);

  @Option(names = "--own-contracts", description = "The project's folder of contracts.")
  private Path contracts = Path.of("contracts");

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new CostlyCommand())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path work = setup.work();
    new Costly(work, CostlyChain.of(work, contracts))
        .run(setup.nodeos(), setup.nyala().withJavaOptions("-Xmx512m"), EnumSet.copyOf(actions))
        .forEach(System.out::println);
    return 0;
  }
}
