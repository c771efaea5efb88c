package dev.nyala.node.tools;

import dev.nyala.config.Settings;
import dev.nyala.node.setup.NodeSetup;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** Checks a configuration without starting anything. */
@Command(
    name = "config",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    description = "Checks a node's configuration.")
public final class ConfigCommand {
  @Command(
      modelTransformer = NodeFlags.class,
      description =
          "Reads the flags, config.ini, logging.json and the genesis file as a node would, and"
              + " prints the settings with keys hidden.")
  void check(
      @Parameters(paramLabel = "NODE_OPTION", description = "The node's own flags.")
          String @Nullable [] flags) {
    Settings settings = Settings.read(NodeFlags.listOf(flags));
    NodeSetup setup = NodeSetup.of(settings);

    Stream.concat(settings.warnings().stream(), setup.logging().warnings().stream())
        .forEach(System.err::println);
    System.out.print(settings.describe());
    setup
        .genesis()
        .ifPresent(
            genesis ->
                System.out.println("# The genesis file is of the chain " + genesis.chainId()));
  }
}
