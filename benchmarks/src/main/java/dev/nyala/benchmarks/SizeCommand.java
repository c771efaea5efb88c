package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.Contracts;
import dev.nyala.benchmarks.chains.LargeState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** What {@code scripts/benchmark size} runs. */
@Command(
    name = "benchmark size",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    scope = ScopeType.INHERIT,
    description = "Runs Nyala alone on a state of a main net's kind, and counts what it uses.")
public final class SizeCommand {
  @Option(names = "--nyala", description = "The path of Nyala's launcher.")
  private Path nyala = Path.of("nyala");

  @Option(names = "--work", description = "Where states are made.")
  private Path work = Path.of("benchmarks/target/work");

  @Option(names = "--heap", description = "The node's heap.")
  private String heap = "256m";

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new SizeCommand()).execute(arguments));
  }

  @Command(description = "Loads, reads and writes a state that is larger than memory.")
  void state(
      @Option(names = "--contracts", required = true, description = "As for the other benchmarks.")
          Path contracts,
      @Option(
              names = "--cgroup",
              required = true,
              description = "The folder of a control group with a memory limit, for the node.")
          Path cgroup,
      @Option(
              names = "--accounts",
              defaultValue = "1000000",
              description = "The size of the state, which has six balances for each account.")
          long accounts)
      throws IOException, InterruptedException {
    long balances = 6 * accounts;
    Path snapshot = LargeState.snapshot(work(), Contracts.under(contracts), 2 * balances, accounts);
    try (NodeProcess node = NodeProcess.under(work(), inGroup(cgroup))) {
      new BeyondMemory(node, accounts, balances, System.out::println).run(snapshot);
    }
  }

  @Command(description = "Builds and searches the index of account queries.")
  void authorizers(
      @Option(names = "--accounts", defaultValue = "15000000", description = "Each has two keys.")
          long accounts)
      throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.under(work(), contender())) {
      new AccountQueries(node, accounts, System.out::println).run();
    }
  }

  private Path work() throws IOException {
    return Files.createDirectories(work.toAbsolutePath());
  }

  private Contender contender() {
    return new Contender("Nyala", nyala.toAbsolutePath()).withJavaOptions("-Xmx" + heap);
  }

  /** The group is joined before the JVM starts, so that it is charged for every page. */
  private Contender inGroup(Path cgroup) throws IOException {
    Path script = work().resolve("in-cgroup");
    Files.writeString(script, "#!/bin/sh\necho $$ > \"$MEMBERS\" && exec \"$NODE\" \"$@\"\n");
    Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwxr-xr-x"));
    Contender plain = contender();
    var environment = new HashMap<>(plain.environment());
    environment.put("MEMBERS", cgroup.toAbsolutePath().resolve("cgroup.procs").toString());
    environment.put("NODE", plain.command().toString());
    return new Contender(plain.name(), script, environment);
  }
}
