package dev.nyala.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The options that say which nodes to run, and where. */
final class Setup {
  @Option(
      names = "--nodeos",
      defaultValue = "${env:NODEOS}",
      required = true,
      description = "The path of nodeos; NODEOS by default.")
  private Path nodeos = Path.of("");

  @Option(names = "--nyala", description = "The path of Nyala's launcher.")
  private Path nyala = Path.of("nyala");

  @Option(names = "--work", description = "Where chains are made, and kept for later runs.")
  private Path work = Path.of("benchmarks/target/work");

  Contender nodeos() {
    return new Contender("nodeos", nodeos.toAbsolutePath());
  }

  Contender nyala() {
    return new Contender("Nyala", nyala.toAbsolutePath());
  }

  Path work() throws IOException {
    return Files.createDirectories(work.toAbsolutePath());
  }
}
