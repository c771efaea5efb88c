package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.KeyArguments;
import dev.nyala.cleos.session.PrettyJson;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.util.List;

/** The commands of {@code get} that need the action history or the trace API. */
final class HistoryCommands {
  private static final String ROW = "%s%5s  %-24s  %24s => %-13s %-11s";
  private static final int MAX_SHOWN = 60;

  private HistoryCommands() {}

  static List<Command> all() {
    return List.of(
        Command.of(
                "actions",
                "The actions that an account has sent or received",
                HistoryCommands::actions)
            .required("account_name", "The account")
            .optional("pos", "The number of an action of that account; -1 for the last (-1)")
            .optional("offset", "How many more to print after it, or if negative before it (-20)")
            .flag("-j,--json", GetCommands.JSON_HELP)
            .flag("--full", "Do not shorten the data")
            .flag("--pretty", "Print the data on several lines")
            .flag("--console", "Print what the contracts printed"),
        Command.of(
                "transaction",
                "A transaction, from the action history",
                HistoryCommands::transaction)
            .required("id", "Its id")
            .option("-b,--block-hint", "The block that may hold it"),
        Command.of(
                "accounts",
                "The accounts that a key controls",
                session ->
                    session.show(
                        "history/get_key_accounts",
                        JsonObject.of(
                            "public_key",
                            KeyArguments.publicKey(session.arguments().text("public_key")))))
            .required("public_key", "The key"),
        lookUp(
                "servants",
                "The accounts that an account controls",
                "history/get_controlled_accounts",
                "account",
                "controlling_account")
            .required("account", "The account"),
        lookUp(
                "transaction_trace",
                "A transaction, from the trace API",
                "trace_api/get_transaction_trace",
                "id",
                "id")
            .required("id", "Its id"),
        lookUp(
                "block_trace",
                "A block, from the trace API",
                "trace_api/get_block",
                "block",
                "block_num")
            .required("block", "Its number"));
  }

  private static Command lookUp(
      String name, String summary, String route, String positional, String field) {
    return Command.of(
        name,
        summary,
        session -> session.show(route, JsonObject.of(field, session.arguments().text(positional))));
  }

  private static void transaction(Session session) {
    JsonObject request = JsonObject.of("id", session.arguments().text("id"));
    long hint = session.arguments().uint32("--block-hint", 0);
    session.show(
        "history/get_transaction", hint == 0 ? request : request.with("block_num_hint", hint));
  }

  private static void actions(Session session) {
    Arguments in = session.arguments();
    Terminal terminal = session.terminal();
    Json reply =
        session
            .node()
            .call(
                "/v1/history/get_actions",
                JsonObject.of("account_name", in.text("account_name"))
                    .with("pos", in.number("pos", -1, Integer.MIN_VALUE, Integer.MAX_VALUE))
                    .with(
                        "offset", in.number("offset", -20, Integer.MIN_VALUE, Integer.MAX_VALUE)));
    if (in.flag("--json")) {
      terminal.print(reply);
      return;
    }
    terminal.print(
        ROW.formatted("#", "seq", "when", "contract::action", "receiver", "trx id...") + " args");
    terminal.print("=".repeat(112));
    for (Json entry : reply.get("actions").elements()) {
      Json trace = entry.get("action_trace");
      Json action = trace.get("act");
      terminal.print(
          ROW.formatted(
                  entry.get("block_num").uint32() <= reply.get("last_irreversible_block").uint32()
                      ? "#"
                      : "?",
                  entry.get("account_action_seq").text(),
                  entry.get("block_time").text(),
                  action.get("account").text() + "::" + action.get("name").text(),
                  trace.get("receipt").get("receiver").text(),
                  "%.8s...".formatted(trace.get("trx_id").text()))
              + dataText(action.get("data"), in));
      if (in.flag("--console")) {
        trace
            .get("console")
            .text()
            .lines()
            .limit(in.flag("--full") ? Long.MAX_VALUE : 1)
            .forEach(line -> terminal.print(">> " + Terminal.harmless(line)));
      }
    }
  }

  private static String dataText(Json data, Arguments in) {
    if (in.flag("--pretty")) {
      return "\n" + PrettyJson.of(data);
    }
    String text = data.toJson();
    return in.flag("--full")
        ? "\n" + text
        : " " + text.substring(0, Math.min(text.length(), MAX_SHOWN)) + "...";
  }
}
