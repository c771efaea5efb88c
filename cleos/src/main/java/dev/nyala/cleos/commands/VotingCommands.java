package dev.nyala.cleos.commands;

import static dev.nyala.cleos.commands.SystemCommands.action;
import static dev.nyala.cleos.commands.SystemCommands.fields;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.KeyArguments;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The commands of {@code system} for producers, proxies and votes. */
final class VotingCommands {
  private VotingCommands() {}

  static List<Command> all() {
    return List.of(
        Sender.command("regproducer", "Stand as a producer", VotingCommands::register)
            .required("account", "The producer")
            .required("producer_key", "The public key that signs its blocks")
            .optional("url", "Its web site")
            .optional("location", "A number for its place, such as a country's code (0)"),
        Sender.command(
                "unregprod",
                "Stop standing as a producer",
                sender ->
                    sender.send(
                        action(
                            sender,
                            "unregprod",
                            "account",
                            JsonObject.of("producer", sender.arguments().name("account")))))
            .required("account", "The producer"),
        Sender.command(
                "claimrewards",
                "Claim a producer's pay",
                sender ->
                    sender.send(action(sender, "claimrewards", "owner", fields(sender, "owner"))))
            .required("owner", "The producer"),
        TableCommands.withPageOptions(
                Command.of(
                    "listproducers",
                    "List the producers by their votes",
                    VotingCommands::listProducers))
            .flag("-j,--json", GetCommands.JSON_HELP),
        proxying("regproxy", "Let others vote through an account", true),
        proxying("unregproxy", "Stop others voting through an account", false),
        Command.group("voteproducer", "Vote for producers", VotingCommands::votes));
  }

  private static List<Command> votes() {
    return List.of(
        voting(
                "proxy",
                "Vote as a proxy does",
                sender -> vote(sender, sender.arguments().name("proxy"), List.of()))
            .required("proxy", "The proxy"),
        voting(
                "prods",
                "Vote for these producers, and no others",
                sender ->
                    vote(
                        sender,
                        Name.EMPTY,
                        sender.arguments().all("producers").stream()
                            .map(Name::of)
                            .sorted()
                            .toList()))
            .remaining("producers", "The producers"),
        voting("approve", "Vote for one more producer", sender -> changeVote(sender, true))
            .required("producer", "The producer"),
        voting("unapprove", "Stop voting for one producer", sender -> changeVote(sender, false))
            .required("producer", "The producer"));
  }

  private static Command proxying(String name, String summary, boolean isProxy) {
    return Sender.command(
            name,
            summary,
            sender ->
                sender.send(
                    action(
                        sender,
                        "regproxy",
                        "proxy",
                        fields(sender, "proxy").with("isproxy", isProxy))))
        .required("proxy", "The account");
  }

  private static Command voting(String name, String summary, Consumer<Sender> work) {
    return Sender.command(name, summary, work).required("voter", "The account that votes");
  }

  private static void register(Sender sender) {
    Arguments in = sender.arguments();
    sender.send(
        action(
            sender,
            "regproducer",
            "account",
            fields(sender, "url")
                .with("producer", in.name("account"))
                .with("producer_key", KeyArguments.publicKey(in.text("producer_key")))
                .with("location", in.number("location", 0, 0, 0xffff))));
  }

  private static void vote(Sender sender, Name proxy, Collection<Name> producers) {
    sender.send(
        action(
            sender,
            "voteproducer",
            "voter",
            fields(sender, "voter").with("proxy", proxy).with("producers", producers)));
  }

  private static void changeVote(Sender sender, boolean approves) {
    Terminal terminal = sender.session().terminal();
    Name voter = sender.arguments().name("voter");
    Name producer = sender.arguments().name("producer");
    Optional<Json> row =
        sender
            .session()
            .chain()
            .row(SystemNames.EOSIO, SystemNames.EOSIO, Name.of("voters"), voter);
    if (row.isEmpty()) {
      terminal.remark("Voter info not found for account " + voter);
      return;
    }
    var producers = new TreeSet<>(row.get().get("producers").list(Json::name));
    if (approves ? producers.add(producer) : producers.remove(producer)) {
      vote(sender, Name.EMPTY, producers);
    } else {
      terminal.remark(
          approves
              ? "Producer \"" + producer + "\" is already on the list."
              : "Cannot remove: producer \"" + producer + "\" is not on the list.");
    }
  }

  private static void listProducers(Session session) {
    Terminal terminal = session.terminal();
    Json reply =
        session
            .chain()
            .call("get_producers", TableCommands.page(session.arguments(), 50).with("json", true));
    List<Json> producers = reply.get("rows").elements();
    String more = reply.get("more").text();
    if (session.arguments().flag("--json")) {
      terminal.print(reply);
    } else if (producers.isEmpty() && more.isEmpty()) {
      terminal.print("No producers found");
    } else {
      double total = reply.get("total_producer_vote_weight").real();
      String row = "%-13.13s %-57.57s %-59.59s %s";
      terminal.print(row.formatted("Producer", "Producer key", "Url", "Scaled votes"));
      for (Json each : producers) {
        double share = each.get("total_votes").real() / (total == 0 ? 1 : total);
        terminal.print(
            row.formatted(
                each.get("owner").text(),
                each.get("producer_key").text(),
                Terminal.harmless(each.get("url").text()),
                fourDecimals(share)));
      }
      if (!more.isEmpty()) {
        terminal.print("-L " + Terminal.harmless(more) + " for more");
      }
    }
  }

  /** As C's printf rounds: the exact binary value, and a tie to the even digit. */
  private static String fourDecimals(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value).setScale(4, RoundingMode.HALF_EVEN).toPlainString()
        : String.valueOf(value);
  }
}
