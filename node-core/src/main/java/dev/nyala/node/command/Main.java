package dev.nyala.node.command;

import dev.nyala.chainbase.StoreException;
import dev.nyala.cleos.Cleos;
import dev.nyala.client.ApiException;
import dev.nyala.client.ConnectionException;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Settings;
import dev.nyala.node.NodeCommand;
import dev.nyala.node.audit.AuditCommand;
import dev.nyala.node.dev.DevCommand;
import dev.nyala.node.doctor.DoctorCommand;
import dev.nyala.node.history.HistoryCommand;
import dev.nyala.node.tools.BlockLogCommand;
import dev.nyala.node.tools.ConfigCommand;
import dev.nyala.node.tools.KeysCommand;
import dev.nyala.node.tools.SnapshotCommand;
import dev.nyala.node.trace.ProfileCommand;
import dev.nyala.node.trace.TraceCommand;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.wallet.Keosd;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;

/** The {@code nyala} command: a node, unless the first argument names one of the commands below. */
@CommandLine.Command(
    name = "nyala",
    subcommands = {
      DevCommand.class,
      TraceCommand.class,
      ProfileCommand.class,
      AuditCommand.class,
      BlockLogCommand.class,
      SnapshotCommand.class,
      HistoryCommand.class,
      KeysCommand.class,
      DoctorCommand.class,
      ConfigCommand.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    // The launchers start these two directly, with flags that suit short and small programs.
    switch (arguments.length == 0 ? "" : arguments[0]) {
      case "cleos" -> Cleos.main(Arrays.copyOfRange(arguments, 1, arguments.length));
      case "keosd" -> Keosd.main(Arrays.copyOfRange(arguments, 1, arguments.length));
      default -> runNodeOrTool(arguments);
    }
  }

  private static void runNodeOrTool(String[] arguments) {
    boolean namesCommand = arguments.length > 0 && !arguments[0].startsWith("-");
    int status = namesCommand ? commandLine().execute(arguments) : runWithFlags(List.of(arguments));
    System.out.flush();
    System.exit(status);
  }

  private static int runWithFlags(List<String> flags) {
    try {
      Settings settings = Settings.read(flags);
      return Printouts.printIfAsked(settings).orElseGet(() -> NodeCommand.run(settings));
    } catch (RuntimeException | Error failure) {
      return NodeCommand.report(failure);
    }
  }

  static List<String> commands() {
    return Stream.concat(
            commandLine().getSubcommands().keySet().stream(), Stream.of("cleos", "keosd"))
        .toList();
  }

  /** The commands, with errors that users can mend shown as one line. */
  public static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionExceptionHandler(
            (failure, command, _) -> {
              if (!(failure instanceof ConfigException
                  || failure instanceof StorageException
                  || failure instanceof StoreException
                  || failure instanceof ApiException
                  || failure instanceof ConnectionException
                  || failure instanceof ChainException)) {
                throw failure;
              }
              command.getErr().println(failure.getMessage());
              return 1;
            });
  }
}
