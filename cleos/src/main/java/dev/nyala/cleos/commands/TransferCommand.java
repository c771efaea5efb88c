package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;

/** {@code transfer}. */
public final class TransferCommand {
  private TransferCommand() {}

  public static Command declare() {
    return Sender.command("transfer", "Send tokens", TransferCommand::transfer)
        .required("sender", "The account that pays")
        .required("recipient", "The account that is paid")
        .required("amount", "Such as \"1.5 SYS\"")
        .optional("memo", "A note for the recipient")
        .option("-c,--contract", "The token's contract (eosio.token)")
        .flag("--pay-ram-to-open", "First open the recipient's balance, at the sender's cost");
  }

  private static void transfer(Sender sender) {
    Arguments in = sender.arguments();
    Name contract = in.nonEmpty("--contract").map(Name::of).orElse(Amounts.TOKEN);
    Name from = in.name("sender");
    Name to = in.name("recipient");
    Asset amount = Amounts.of(sender, "amount", contract);
    String memo = in.find("memo").or(sender::takeNonce).orElse("");
    Action transfer =
        sender.action(
            contract,
            "transfer",
            from,
            JsonObject.of("from", from).with("to", to).with("quantity", amount).with("memo", memo));
    if (in.flag("--pay-ram-to-open")) {
      sender.send(
          sender.action(
              contract,
              "open",
              from,
              JsonObject.of("owner", to).with("symbol", amount.symbol()).with("ram_payer", from)),
          transfer);
    } else {
      sender.send(transfer);
    }
  }
}
