package dev.nyala.cleos;

import dev.nyala.cleos.commands.ConvertCommands;
import dev.nyala.cleos.commands.CreateCommands;
import dev.nyala.cleos.commands.GetCommands;
import dev.nyala.cleos.commands.MultisigCommands;
import dev.nyala.cleos.commands.NetCommands;
import dev.nyala.cleos.commands.PushCommands;
import dev.nyala.cleos.commands.SetCommands;
import dev.nyala.cleos.commands.SignatureCommands;
import dev.nyala.cleos.commands.SystemCommands;
import dev.nyala.cleos.commands.TransferCommand;
import dev.nyala.cleos.commands.WalletCommands;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.session.UsageException;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.cleos.syntax.Completion;
import dev.nyala.cleos.syntax.Invocation;
import dev.nyala.protocol.Version;
import dev.nyala.protocol.crypto.Secrets;
import java.util.List;

/** The {@code cleos} command: a client for any Antelope node, with the commands of Spring's. */
public final class Cleos {
  private Cleos() {}

  public static void main(String[] arguments) {
    System.exit(run(List.of(arguments), Terminal.ofProcess()));
  }

  /** Returns the exit status. */
  static int run(List<String> arguments, Terminal terminal) {
    var invocation = new Invocation(root(), arguments);
    try {
      return invocation.run(terminal);
    } catch (UsageException mistake) {
      terminal.remark(Secrets.hiddenIn("ERROR: " + mistake.getMessage()));
      terminal.remark(invocation.help());
      return mistake.status();
    } catch (RuntimeException failure) {
      new ErrorReport(terminal, invocation.global()).print(failure);
      return 1;
    }
  }

  private static Command root() {
    return Command.group("cleos", "A client for Antelope nodes and wallets", Cleos::families)
        .option("-u,--url", "The node: http://, https:// or unix:// (" + Session.DEFAULT_URL + ")")
        .option("--wallet-url", "The wallet (unix://~/eosio-wallet/keosd.sock)")
        .flag("--no-auto-keosd", "Do not start the wallet when it is needed")
        .options("--abi-file", "CONTRACT:FILE, an ABI to use in place of the chain's")
        .option("-r,--header", "An HTTP header to send; may be repeated")
        .flag("-n,--no-verify", "Accept a certificate from any issuer")
        .flag("-v,--verbose", "Print all that contracts print, not only the first line")
        .flag("--print-request", "Show the body of each request")
        .flag("--print-response", "Show the body of each reply")
        .flag("--http-verbose", "Show the headers of each request and reply")
        .flag("--http-trace", "Show both bodies and headers");
  }

  private static List<Command> families() {
    return List.of(
        Command.group("version", "Print this client's version", Cleos::versions),
        Command.group("create", "Make a key or an account", CreateCommands::all),
        Command.group(
            "convert", "Pack and unpack transactions and action data", ConvertCommands::all),
        Command.group("validate", "Check a transaction", SignatureCommands::validations),
        Command.group("get", "Read from the chain", GetCommands::all),
        Command.group("set", "Set contracts and permissions", SetCommands::all),
        TransferCommand.declare(),
        Command.group("net", "Manage the node's peers", NetCommands::all),
        Command.group("wallet", "Manage wallets and their keys", WalletCommands::all),
        SignatureCommands.sign(),
        Command.group("push", "Send any action or transaction", PushCommands::all),
        Command.group(
            "multisig", "Propose and approve transactions with eosio.msig", MultisigCommands::all),
        Command.group("wrap", "Act as any account with eosio.wrap", MultisigCommands::wrap),
        Command.group("system", "Use the system contract", SystemCommands::all),
        Command.of(
            "completion",
            "Print a completion script for bash and zsh",
            session -> session.terminal().print(Completion.script(root()))));
  }

  private static List<Command> versions() {
    return List.of(
        Command.of("client", "The version", session -> session.terminal().print(Version.SHORT)),
        Command.of(
            "full",
            "The version, with the release of Spring that it follows",
            session -> session.terminal().print(Version.FULL)));
  }
}
