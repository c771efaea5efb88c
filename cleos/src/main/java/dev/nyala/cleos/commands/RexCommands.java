package dev.nyala.cleos.commands;

import static java.util.Objects.requireNonNull;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.json.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** {@code system rex}. The positionals of nearly every command are the fields of one action. */
final class RexCommands {
  private static final Map<String, String> FIELD_HELP =
      Map.ofEntries(
          Map.entry("owner", "The account that acts"),
          Map.entry("from", "The account that acts"),
          Map.entry("user", "The account that acts"),
          Map.entry("receiver", "The account that has the stake"),
          Map.entry("amount", "The tokens, with all their decimals"),
          Map.entry("payment", "The tokens, with all their decimals"),
          Map.entry("rex", "The REX, such as \"1.0000 REX\""),
          Map.entry("from_net", "The tokens to take from the NET stake"),
          Map.entry("from_cpu", "The tokens to take from the CPU stake"),
          Map.entry("loan_payment", "The tokens to pay for the loan"),
          Map.entry("loan_fund", "The tokens to set aside for renewing it"),
          Map.entry("loan_num", "The loan's number"),
          Map.entry("max", "The most loans and orders of each kind to settle"));

  private RexCommands() {}

  static List<Command> all() {
    return List.of(
        plain("deposit", "Move tokens into the REX fund", "owner", "amount"),
        plain("withdraw", "Move tokens out of the REX fund", "owner", "amount"),
        plain("buyrex", "Buy REX with the fund's tokens", "from", "amount"),
        withFields(
            Sender.command("lendrex", "Deposit tokens, and buy REX with them", RexCommands::lend),
            "from",
            "amount"),
        plain(
            "unstaketorex",
            "Buy REX with staked tokens",
            "owner",
            "receiver",
            "from_net",
            "from_cpu"),
        plain("sellrex", "Sell REX", "from", "rex"),
        renamed("cancelrexorder", "cnclrexorder", "Cancel a sale that is waiting", "owner"),
        plain("mvtosavings", "Move REX into savings", "owner", "rex"),
        renamed("mvfromsavings", "mvfrsavings", "Move REX out of savings", "owner", "rex"),
        plain("rentcpu", "Rent CPU for 30 days", "from", "receiver", "loan_payment", "loan_fund"),
        plain("rentnet", "Rent NET for 30 days", "from", "receiver", "loan_payment", "loan_fund"),
        plain("fundcpuloan", "Add to the fund of a CPU loan", "from", "loan_num", "payment"),
        plain("fundnetloan", "Add to the fund of a NET loan", "from", "loan_num", "payment"),
        renamed(
            "defundcpuloan",
            "defcpuloan",
            "Take from the fund of a CPU loan",
            "from",
            "loan_num",
            "amount"),
        renamed(
            "defundnetloan",
            "defnetloan",
            "Take from the fund of a NET loan",
            "from",
            "loan_num",
            "amount"),
        plain("consolidate", "Have all of an account's REX mature on one day", "owner"),
        plain("updaterex", "Bring the weight of an account's vote up to date", "owner"),
        plain("rexexec", "Settle expired loans and waiting sales", "user", "max"),
        plain("closerex", "Delete an account's empty REX rows", "owner"));
  }

  private static Command plain(String name, String summary, String... fields) {
    return renamed(name, name, summary, fields);
  }

  /** The first field names the account that authorizes. */
  private static Command renamed(String name, String action, String summary, String... fields) {
    return withFields(
        Sender.command(
            name,
            summary,
            sender ->
                sender.send(
                    SystemCommands.action(
                        sender, action, fields[0], SystemCommands.fields(sender, fields)))),
        fields);
  }

  private static Command withFields(Command command, String... fields) {
    Stream.of(fields)
        .forEach(field -> command.required(field, requireNonNull(FIELD_HELP.get(field))));
    return command;
  }

  private static void lend(Sender sender) {
    JsonObject data =
        SystemCommands.fields(sender, "from", "amount")
            .with("owner", sender.arguments().name("from"));
    sender.send(
        SystemCommands.action(sender, "deposit", "from", data),
        SystemCommands.action(sender, "buyrex", "from", data));
  }
}
