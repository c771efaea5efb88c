package dev.nyala.node;

import dev.nyala.node.audit.AuditCommand;
import picocli.CommandLine;

/** The {@code nyala} command. */
@CommandLine.Command(
    name = "nyala",
    mixinStandardHelpOptions = true,
    subcommands = {AuditCommand.class})
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Main()).execute(arguments));
  }
}
