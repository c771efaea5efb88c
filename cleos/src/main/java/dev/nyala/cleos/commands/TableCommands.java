package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.util.List;

/** The commands of {@code get} that read contracts' tables. */
final class TableCommands {
  private TableCommands() {}

  static List<Command> all() {
    return List.of(
        withRowOptions(Command.of("table", "The rows of a table", TableCommands::table))
            .required("account", "The contract")
            .required("scope", "The table's scope")
            .required("table", "The table")
            .option("--index", "The index: 1 or primary, 2 or secondary, and so on")
            .option(
                "--key-type",
                "Its type: name, i64, i128, i256, float64, float128, ripemd160 or sha256")
            .option("--encode-type", "How the bounds are written: dec or hex (dec)")
            .option("-k,--key", "Has no effect"),
        withRowOptions(
                Command.of(
                    "kv_table", "The rows of a key-value table", TableCommands::keyValueTable))
            .required("account", "The contract")
            .required("table", "The table")
            .required("index_name", "The index")
            .option("-i,--index", "The one key to look for")
            .option("--encode-type", "How keys are written: bytes, string, name, dec or hex"),
        withRangeOptions(
                Command.of("scope", "The scopes of a contract's tables", TableCommands::scopes))
            .required("contract", "The contract")
            .option("-t,--table", "Only this table"),
        Command.group("currency", "Tokens", TableCommands::currency));
  }

  private static List<Command> currency() {
    return List.of(
        Command.of("balance", "An account's balances", TableCommands::balances)
            .required("contract", "The token's contract")
            .required("account", "The account")
            .optional("symbol", "Only this token")
            .flag("-j,--json", GetCommands.JSON_HELP),
        Command.of("stats", "A token's supply and issuer", TableCommands::stats)
            .required("contract", "The token's contract")
            .required("symbol", "The token"));
  }

  static Command withPageOptions(Command command) {
    return command
        .option("-l,--limit", "The most rows")
        .option("-L,--lower", "The key to start from")
        .option("--time-limit", "The most milliseconds for the node to spend");
  }

  static JsonObject page(Arguments in, long usualLimit) {
    JsonObject request =
        JsonObject.of("lower_bound", in.text("--lower"))
            .with("limit", in.uint32("--limit", usualLimit));
    long millis = in.uint32("--time-limit", 0);
    return millis == 0 ? request : request.with("time_limit_ms", millis);
  }

  private static Command withRangeOptions(Command command) {
    return withPageOptions(command)
        .option("-U,--upper", "The key to end at")
        .flag("-r,--reverse", "From the last row to the first");
  }

  private static JsonObject range(Arguments in) {
    return page(in, 10)
        .with("upper_bound", in.text("--upper"))
        .with("reverse", in.flag("--reverse"));
  }

  private static Command withRowOptions(Command command) {
    return withRangeOptions(command)
        .flag("-b,--binary", "Print the rows in hex")
        .flag("--show-payer", "Print who pays for each row");
  }

  private static JsonObject rows(Arguments in) {
    return range(in)
        .with("code", in.text("account"))
        .with("table", in.text("table"))
        .with("json", !in.flag("--binary"))
        .with("show_payer", in.flag("--show-payer"));
  }

  private static void table(Session session) {
    Arguments in = session.arguments();
    session.show(
        "chain/get_table_rows",
        rows(in)
            .with("scope", in.text("scope"))
            .with("index_position", in.text("--index"))
            .with("key_type", in.text("--key-type"))
            .with("encode_type", in.find("--encode-type").orElse("dec")));
  }

  private static void keyValueTable(Session session) {
    Arguments in = session.arguments();
    session.show(
        "chain/get_kv_table_rows",
        rows(in)
            .with("index_name", in.text("index_name"))
            .with("index_value", in.text("--index"))
            .with("encode_type", in.text("--encode-type")));
  }

  private static void scopes(Session session) {
    Arguments in = session.arguments();
    session.show(
        "chain/get_table_by_scope",
        range(in).with("code", in.text("contract")).with("table", in.text("--table")));
  }

  private static void balances(Session session) {
    Arguments in = session.arguments();
    JsonObject request =
        JsonObject.of("code", in.text("contract")).with("account", in.text("account"));
    in.find("symbol").ifPresent(symbol -> request.with("symbol", symbol));
    Json balances = session.chain().call("get_currency_balance", request);
    if (in.flag("--json")) {
      session.terminal().print(balances);
    } else {
      balances
          .elements()
          .forEach(balance -> session.terminal().print(Terminal.harmless(balance.text())));
    }
  }

  private static void stats(Session session) {
    Arguments in = session.arguments();
    session.show(
        "chain/get_currency_stats",
        JsonObject.of("code", in.text("contract")).with("symbol", in.text("symbol")));
  }
}
