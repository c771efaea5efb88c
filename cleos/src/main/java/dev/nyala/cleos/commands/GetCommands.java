package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.PrettyJson;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.session.TypedJson;
import dev.nyala.cleos.session.UserFiles;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.client.ChainClient;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** {@code get}. Tables and history have classes of their own. */
public final class GetCommands {
  static final String JSON_HELP = "Print JSON";

  private GetCommands() {}

  public static List<Command> all() {
    return Stream.of(chain(), accounts(), TableCommands.all(), HistoryCommands.all())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Command> chain() {
    return List.of(
        Command.of(
            "info",
            "The chain's id, head and last final block",
            session -> session.show("chain/get_info")),
        Command.of(
            "finalizer_info",
            "The finalizers and their votes",
            session -> session.show("chain/get_finalizer_info")),
        Command.of(
            "consensus_parameters",
            "The chain's limits",
            session -> session.show("chain/get_consensus_parameters")),
        Command.of(
            "supported_protocol_features",
            "The features that `system activate` can activate",
            session ->
                session
                    .terminal()
                    .print(FeatureCommands.names(FeatureCommands.supported(session)))),
        Command.of("block", "A block", GetCommands::block)
            .required("block", "Its number or id")
            .flag("--info", "Only its summary; needs a number")
            .flag("--raw", "Without decoding its transactions")
            .flag("--header", "Only its header")
            .flag("--header-with-extensions", "Only its header and its extensions"),
        Command.of("schedule", "The schedules of producers", GetCommands::schedule)
            .flag("-j,--json", JSON_HELP),
        Command.of(
                "transaction-status",
                "How far a transaction has come",
                session ->
                    session.show(
                        "chain/get_transaction_status",
                        JsonObject.of("id", session.arguments().text("id"))))
            .required("id", "The transaction's id"),
        Command.of("transaction_id", "The id of a transaction", GetCommands::transactionId)
            .required("transaction", ConvertCommands.TRANSACTION_HELP));
  }

  private static List<Command> accounts() {
    return List.of(
        Command.of("account", "An account's permissions, resources and votes", GetCommands::account)
            .required("name", "The account")
            .optional("core-symbol", "The chain's token, such as 4,EOS")
            .flag("-j,--json", JSON_HELP),
        Command.of("code", "A contract's hash, and its files", GetCommands::code)
            .required("name", "The account")
            .option("-c,--code", "Save the WebAssembly module in this file")
            .option("-a,--abi", "Save the ABI in this file")
            .flag("--wasm", "Has no effect"),
        Command.of("abi", "A contract's ABI", GetCommands::abi)
            .required("name", "The account")
            .option("-f,--file", "Save it in this file"));
  }

  private static void block(Session session) {
    Arguments in = session.arguments();
    List<String> forms =
        Stream.of("--info", "--raw", "--header", "--header-with-extensions")
            .filter(in::flag)
            .toList();
    if (forms.size() > 1) {
      throw new CommandException("ERROR: Give only one of " + String.join(", ", forms));
    }
    JsonObject block = JsonObject.of("block_num_or_id", in.text("block"));
    switch (String.join("", forms)) {
      case "" -> session.show("chain/get_block", block);
      case "--raw" -> session.show("chain/get_raw_block", block);
      case "--info" -> {
        if (!in.text("block").matches("0*[1-9][0-9]{0,9}")) {
          throw new CommandException("Invalid block num: " + in.text("block"));
        }
        session.show("chain/get_block_info", JsonObject.of("block_num", in.uint32("block", 0)));
      }
      default ->
          session.show(
              "chain/get_block_header", block.with("include_extensions", !in.flag("--header")));
    }
  }

  private static void schedule(Session session) {
    Terminal terminal = session.terminal();
    Json schedules = session.chain().call("get_producer_schedule", new JsonObject());
    if (session.arguments().flag("--json")) {
      terminal.print(schedules);
      return;
    }
    String row = "    %-13s %s";
    for (String stage : List.of("active", "pending", "proposed")) {
      Json schedule = schedules.get(stage);
      if (schedule.isNull()) {
        terminal.print(stage + " schedule empty\n");
        continue;
      }
      terminal.print(stage + " schedule version " + schedule.get("version").text());
      terminal.print(row.formatted("Producer", "Producer Authority"));
      terminal.print(row.formatted("=============", "=================="));
      for (Json producer : schedule.get("producers").elements()) {
        String authority =
            producer
                .find("block_signing_key")
                .map(Json::text)
                .orElseGet(() -> producer.get("authority").elements().getLast().toJson());
        terminal.print(row.formatted(producer.get("producer_name").text(), authority));
      }
      terminal.print("");
    }
  }

  private static void transactionId(Session session) {
    Json json = TypedJson.read(session.arguments().text("transaction"));
    if (!json.isObject() || !json.get("actions").isArray()) {
      session.terminal().remark("That is not a transaction: it has no array named 'actions'");
    } else if (json.get("actions").elements().stream()
        .anyMatch(action -> action.get("data").isObject() && !action.has("hex_data"))) {
      session
          .terminal()
          .remark("Each action's data must be hex. `cleos convert pack_action_data` gives it.");
    } else {
      session
          .terminal()
          .print(
              ErrorCode.TRANSACTION_TYPE
                  .covering(() -> TransactionInput.undecoded(json))
                  .id()
                  .toString());
    }
  }

  private static void account(Session session) {
    Arguments in = session.arguments();
    JsonObject request = JsonObject.of("account_name", in.text("name"));
    in.find("core-symbol")
        .ifPresent(symbol -> request.with("expected_core_symbol", Symbol.of(symbol)));
    Json account = session.chain().call("get_account", request);
    session.terminal().print(in.flag("--json") ? PrettyJson.of(account) : AccountText.of(account));
  }

  private static void code(Session session) {
    Terminal terminal = session.terminal();
    ChainClient.Contract contract = session.chain().contract(session.arguments().name("name"));
    terminal.print("code hash: " + hashOf(contract.code()));
    session
        .arguments()
        .find("--code")
        .ifPresent(
            file -> {
              terminal.print("saving wasm to " + file);
              UserFiles.write(Path.of(file), contract.code());
            });
    session
        .arguments()
        .find("--abi")
        .ifPresent(
            file -> {
              terminal.print("saving abi to " + file);
              UserFiles.write(
                  Path.of(file),
                  AbiDefinition.isAbsent(contract.packedAbi())
                      ? Bytes.EMPTY
                      : Bytes.ofUtf8(abiText(contract.packedAbi())));
            });
  }

  private static void abi(Session session) {
    Name account = session.arguments().name("name");
    Bytes packed = session.chain().packedAbi(account);
    if (packed.isEmpty()) {
      throw ErrorCode.ABI_NOT_FOUND.because(account + " has no ABI");
    }
    Optional<String> file = session.arguments().find("--file");
    if (file.isPresent()) {
      session.terminal().remark("saving abi to " + file.get());
      UserFiles.write(Path.of(file.get()), Bytes.ofUtf8(abiText(packed)));
    } else {
      session.terminal().print(abiText(packed));
    }
  }

  /** Zeros where there is no code. */
  static Digest hashOf(Bytes code) {
    return code.isEmpty() ? Digest.ZERO : Digest.of(code);
  }

  private static String abiText(Bytes packed) {
    return PrettyJson.of(
        out ->
            AbiJson.write(
                out, AbiDefinition.read(new ByteReader(packed)), KeyValueTables.in(packed)));
  }
}
