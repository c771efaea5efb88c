package dev.nyala.node.audit;

import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.config.ConfigException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import tools.jackson.databind.node.ObjectNode;

/** Prints one line of JSON for each folder. */
@CommandLine.Command(
    name = "audit",
    mixinStandardHelpOptions = true,
    description =
        "Applies each folder's blocks.log to fresh state with every check on, and prints the result"
            + " as JSON.")
public final class AuditCommand implements Callable<Integer> {
  private static final int THREADS_MAX = 1024;

  @CommandLine.Parameters(
      paramLabel = "DIR",
      arity = "1..*",
      description = "A folder with blocks.log, and perhaps probes.jsonl.")
  private List<Path> folders = List.of();

  @CommandLine.Option(
      names = "--wax",
      description = "The logs are of private WAX chains. WAX's public chains need no flag.")
  private boolean wax;

  @CommandLine.Option(
      names = "--execution-threads",
      paramLabel = "N",
      description = "As the node's option of that name.")
  private int executionThreads = ParallelExecution.defaultThreads();

  @Override
  public Integer call() {
    if (executionThreads < 1 || executionThreads > THREADS_MAX) {
      throw new ConfigException(
          "--execution-threads takes a number from 1 to " + THREADS_MAX + ".");
    }
    ExecutionServices services = StandardServices.create();
    boolean allSound = true;
    for (Path folder : folders) {
      ObjectNode result =
          Audit.of(folder, services, wax ? ChainDialect.WAX : ChainDialect.STOCK, executionThreads);
      System.out.println(result);
      if (result.has("message")) {
        System.err.println(result.get("message").asString());
        allSound = false;
      }
    }
    return allSound ? 0 : 1;
  }
}
