package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.session.UsageException;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.action.CancelDelay;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** {@code system}: accounts, RAM, stakes and names. Voting and REX have classes of their own. */
public final class SystemCommands {
  private static final int KIB = 1024;
  private static final String TRANSFER_HELP = "Give the staked tokens to the receiver too";

  private SystemCommands() {}

  public static List<Command> all() {
    return Stream.of(resources(), names(), VotingCommands.all(), others())
        .flatMap(List::stream)
        .toList();
  }

  /** An action of the system contract, usually authorized by the account in {@code parameter}. */
  static Action action(Sender sender, String name, String parameter, JsonObject data) {
    return sender.action(SystemNames.EOSIO, name, sender.arguments().name(parameter), data);
  }

  /** The fields that have the same names and values as these parameters. */
  static JsonObject fields(Sender sender, String... parameters) {
    var data = new JsonObject();
    Stream.of(parameters)
        .forEach(parameter -> data.with(parameter, sender.arguments().text(parameter)));
    return data;
  }

  private static List<Command> resources() {
    return List.of(
        CreateCommands.withAccountParameters(
                Sender.command(
                    "newaccount",
                    "Make an account, with RAM and stakes",
                    SystemCommands::newAccount))
            .option("--stake-net", "Tokens to stake for its NET; required")
            .option("--stake-cpu", "Tokens to stake for its CPU; required")
            .option("--buy-ram", "Tokens to spend on its RAM")
            .option("--buy-ram-kbytes", "KiB of RAM to buy for it")
            .option("--buy-ram-bytes", "Bytes of RAM to buy for it")
            .flag("--transfer", TRANSFER_HELP),
        staking("delegatebw", "stake", "Stake tokens for NET and CPU", SystemCommands::delegate)
            .option("--buyram", "Tokens to spend on RAM too")
            .option("--buy-ram-bytes", "Bytes of RAM to buy too")
            .flag("--transfer", TRANSFER_HELP),
        staking("undelegatebw", "unstake", "Take staked tokens back", SystemCommands::undelegate),
        Command.of("listbw", "List the stakes that an account has made", SystemCommands::listStakes)
            .required("account", "The account")
            .flag("-j,--json", GetCommands.JSON_HELP),
        Sender.command("buyram", "Buy RAM", SystemCommands::buyRam)
            .required("payer", "The account that pays")
            .required("receiver", "The account that gets the RAM")
            .required("amount", "The tokens to spend, or with -k or -b the size")
            .flag("-k,--kbytes", "The amount is in KiB")
            .flag("-b,--bytes", "The amount is in bytes"),
        Sender.command(
                "sellram",
                "Sell RAM",
                sender ->
                    sender.send(
                        action(
                            sender,
                            "sellram",
                            "account",
                            fields(sender, "account")
                                .with(
                                    "bytes",
                                    sender.arguments().number("bytes", 0, 0, Long.MAX_VALUE)))))
            .required("account", "The account")
            .required("bytes", "The bytes to sell"));
  }

  private static List<Command> names() {
    return List.of(
        Sender.command(
                "bidname",
                "Bid for a short name",
                sender ->
                    sender.send(
                        action(
                            sender,
                            "bidname",
                            "bidder",
                            fields(sender, "bidder", "newname")
                                .with("bid", Amounts.of(sender, "bid")))))
            .required("bidder", "The account that bids")
            .required("newname", "The name")
            .required("bid", "The tokens to bid"),
        Command.of("bidnameinfo", "The highest bid for a name", SystemCommands::showBid)
            .required("newname", "The name")
            .flag("-j,--json", GetCommands.JSON_HELP));
  }

  private static List<Command> others() {
    return List.of(
        Sender.command("canceldelay", "Cancel a delayed transaction", SystemCommands::cancelDelay)
            .required("canceling_account", "An account that authorized it")
            .required("canceling_permission", "The permission that it used")
            .required("trx_id", "The transaction's id"),
        FeatureCommands.activate(),
        Command.group("rex", "Lend and rent resources", RexCommands::all));
  }

  private static Command staking(String name, String verb, String summary, Consumer<Sender> work) {
    return Sender.command(name, summary, work)
        .required("from", "The account that owns the tokens")
        .required("receiver", "The account that they are staked for")
        .required(verb + "_net_quantity", "The tokens for NET")
        .required(verb + "_cpu_quantity", "The tokens for CPU");
  }

  private static void newAccount(Sender sender) {
    Arguments in = sender.arguments();
    if (!in.has("--stake-net") || !in.has("--stake-cpu")) {
      throw UsageException.Kind.MISSING.because("--stake-net and --stake-cpu are required");
    }
    long bytes = in.uint32("--buy-ram-bytes", 0);
    long kibibytes = in.uint32("--buy-ram-kbytes", 0);
    boolean paysTokens = in.find("--buy-ram").isPresent();
    if ((bytes > 0 && kibibytes > 0) || (!paysTokens && bytes + kibibytes == 0)) {
      throw new CommandException(
          "ERROR: Give one of --buy-ram, --buy-ram-kbytes and --buy-ram-bytes");
    }
    var actions = new ArrayList<>(List.of(CreateCommands.newAccount(sender)));
    actions.add(
        paysTokens
            ? ramFor(sender, "creator", "name", "--buy-ram")
            : ramOf(sender, "creator", "name", bytes + KIB * kibibytes));
    Asset net = Amounts.of(sender, "--stake-net");
    Asset cpu = Amounts.of(sender, "--stake-cpu");
    if (net.amount() != 0 || cpu.amount() != 0) {
      actions.add(stake(sender, "creator", "name", net, cpu));
    }
    sender.send(actions);
  }

  private static void delegate(Sender sender) {
    long bytes = sender.arguments().uint32("--buy-ram-bytes", 0);
    boolean paysTokens = sender.arguments().find("--buyram").isPresent();
    if (paysTokens && bytes > 0) {
      throw new CommandException("ERROR: Give --buyram or --buy-ram-bytes, not both");
    }
    Action stake =
        stake(
            sender,
            "from",
            "receiver",
            Amounts.of(sender, "stake_net_quantity"),
            Amounts.of(sender, "stake_cpu_quantity"));
    if (paysTokens || bytes > 0) {
      sender.send(
          stake,
          paysTokens
              ? ramFor(sender, "from", "receiver", "--buyram")
              : ramOf(sender, "from", "receiver", bytes));
    } else {
      sender.send(stake);
    }
  }

  private static void undelegate(Sender sender) {
    JsonObject data = fields(sender, "from", "receiver");
    Stream.of("unstake_net_quantity", "unstake_cpu_quantity")
        .forEach(field -> data.with(field, Amounts.of(sender, field)));
    sender.send(action(sender, "undelegatebw", "from", data));
  }

  private static void buyRam(Sender sender) {
    Arguments in = sender.arguments();
    if (in.flag("--kbytes") && in.flag("--bytes")) {
      throw new CommandException("ERROR: Give --kbytes or --bytes, not both");
    }
    sender.send(
        in.flag("--kbytes") || in.flag("--bytes")
            ? ramOf(
                sender,
                "payer",
                "receiver",
                in.uint32("amount", 0) * (in.flag("--kbytes") ? KIB : 1))
            : ramFor(sender, "payer", "receiver", "amount"));
  }

  private static Action stake(Sender sender, String from, String receiver, Asset net, Asset cpu) {
    Arguments in = sender.arguments();
    return action(
        sender,
        "delegatebw",
        from,
        JsonObject.of("from", in.name(from))
            .with("receiver", in.name(receiver))
            .with("stake_net_quantity", net)
            .with("stake_cpu_quantity", cpu)
            .with("transfer", in.flag("--transfer")));
  }

  private static Action ramFor(Sender sender, String payer, String receiver, String tokens) {
    return action(
        sender,
        "buyram",
        payer,
        purchase(sender.arguments(), payer, receiver).with("quant", Amounts.of(sender, tokens)));
  }

  private static Action ramOf(Sender sender, String payer, String receiver, long bytes) {
    return action(
        sender,
        "buyrambytes",
        payer,
        purchase(sender.arguments(), payer, receiver).with("bytes", bytes));
  }

  private static JsonObject purchase(Arguments in, String payer, String receiver) {
    return JsonObject.of("payer", in.name(payer)).with("receiver", in.name(receiver));
  }

  private static void cancelDelay(Sender sender) {
    Arguments in = sender.arguments();
    var level = new PermissionLevel(in.name("canceling_account"), in.name("canceling_permission"));
    if (!in.text("trx_id").matches("\\p{XDigit}{64}")) {
      throw ErrorCode.TRANSACTION_ID_TYPE.because("trx_id takes 64 hexadecimal digits");
    }
    sender.send(
        new CancelDelay(level, Digest.fromHex(in.text("trx_id")))
            .toAction(sender.authorization(level).toArray(PermissionLevel[]::new)));
  }

  private static void listStakes(Session session) {
    Name account = session.arguments().name("account");
    List<Json> stakes =
        session.chain().rows(SystemNames.EOSIO, account, Name.of("delband")).toList();
    if (session.arguments().flag("--json")) {
      session
          .terminal()
          .print(JsonObject.of("rows", stakes).with("more", false).with("next_key", ""));
      return;
    }
    if (stakes.isEmpty()) {
      session.terminal().remark("Delegated bandwidth not found");
      return;
    }
    String row = "%-13s%-21s%-21s";
    session.terminal().print(row.formatted("Receiver", "Net bandwidth", "CPU bandwidth"));
    stakes.forEach(
        stake ->
            session
                .terminal()
                .print(
                    row.formatted(
                        stake.get("to").text(),
                        stake.get("net_weight").text(),
                        stake.get("cpu_weight").text())));
  }

  private static void showBid(Session session) {
    Terminal terminal = session.terminal();
    String key = Long.toUnsignedString(session.arguments().name("newname").bits());
    Json reply =
        session
            .chain()
            .call(
                "get_table_rows",
                JsonObject.of("json", true)
                    .with("code", SystemNames.EOSIO)
                    .with("scope", SystemNames.EOSIO)
                    .with("table", "namebids")
                    .with("lower_bound", key)
                    .with("upper_bound", key));
    if (session.arguments().flag("--json")) {
      terminal.print(reply);
    } else if (reply.get("rows").elements().isEmpty()) {
      terminal.print("No bidname record found");
    } else {
      Json bid = reply.get("rows").elements().getFirst();
      long amount = bid.get("high_bid").int64();
      String time = bid.get("last_bid_time").text();
      String row = "%-18s%24s";
      terminal.print(row.formatted("bidname:", bid.get("newname").text()));
      terminal.print(row.formatted("highest bidder:", bid.get("high_bidder").text()));
      terminal.print(row.formatted("highest bid:", Math.abs(amount)));
      // Early system contracts keep the time as a number.
      terminal.print(
          row.formatted(
              "last bid time:", time.contains("T") ? time : new TimePoint(Long.parseLong(time))));
      if (amount < 0) {
        terminal.print("This auction has already closed");
      }
    }
  }
}
