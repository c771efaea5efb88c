package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.TypedJson;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.Json;
import java.util.List;

/** {@code push}. */
public final class PushCommands {
  private PushCommands() {}

  public static List<Command> all() {
    return List.of(
        withTrials(Sender.command("action", "Send one action", PushCommands::action))
            .required("account", "The contract")
            .required("action", "The action")
            .required("data", "Its data, as a JSON object or array, or a file that holds it"),
        withTrials(Sender.command("transaction", "Send a transaction", PushCommands::transaction))
            .required("transaction", ConvertCommands.TRANSACTION_HELP)
            .options("--signature", "A signature to add"),
        Command.of(
                "transactions",
                "Send several packed transactions",
                session ->
                    session.show(
                        "chain/push_transactions",
                        TypedJson.read(session.arguments().text("transactions"))))
            .required("transactions", "A JSON array of them, or a file that holds it"));
  }

  private static Command withTrials(Command command) {
    return command
        .flag("--dry-run", "Run it on the node, and keep nothing")
        .flag("--read", "Run it as a read-only transaction");
  }

  private static void action(Sender sender) {
    Arguments in = sender.arguments();
    Json data = TypedJson.readActionData(in.find("data").orElse("{}"));
    sender.send(
        sender
            .session()
            .abis()
            .action(in.name("account"), in.name("action"), sender.authorization(), data));
  }

  /** As with Spring's cleos, a failure shows in the trace that is printed, not in the status. */
  private static void transaction(Sender sender) {
    Arguments in = sender.arguments();
    SignedTransaction given =
        ConvertCommands.read(TypedJson.read(in.text("transaction")), sender.session().abis());
    sender
        .session()
        .terminal()
        .print(
            sender.submit(
                given.plus(in.all("--signature").stream().map(Signature::parse).toList())));
  }
}
