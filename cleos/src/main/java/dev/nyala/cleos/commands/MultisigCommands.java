package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.TypedJson;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** {@code multisig} and {@code wrap}: the contracts that run a transaction for others. */
public final class MultisigCommands {
  static final Name CONTRACT = Name.of("eosio.msig");
  private static final String PROPOSER_HELP = "The account that proposes; by default, that of -p";
  private static final String LEVEL_HELP =
      "The permission, as {\"actor\": ..., \"permission\": ...}";

  private MultisigCommands() {}

  public static List<Command> all() {
    return List.of(
        proposing(
                "propose",
                "Propose one action",
                sender -> propose(sender, TransactionJson.undecoded(proposedAction(sender))))
            .required(
                "trx_permissions", "The permissions that authorize the action, as a JSON array")
            .required("contract", "The contract")
            .required("action", "The action")
            .required("data", "Its data in JSON, or a file that holds it")
            .optional("proposer", PROPOSER_HELP)
            .optional("proposal_expiration", "Hours until the proposal expires (24)"),
        proposing(
                "propose_trx",
                "Propose a transaction",
                sender -> propose(sender, TypedJson.read(sender.arguments().text("transaction"))))
            .required("transaction", ConvertCommands.TRANSACTION_HELP)
            .optional("proposer", PROPOSER_HELP),
        naming(Command.of("review", "Print a proposal", ProposalReview::print))
            .flag("--show-approvals", "Print who has approved it too"),
        naming(Sender.command("approve", "Approve a proposal", sender -> vote(sender, "approve")))
            .required("permissions", LEVEL_HELP)
            .optional("proposal_hash", "Approve only if the proposed transaction has this id"),
        naming(
                Sender.command(
                    "unapprove", "Take an approval back", sender -> vote(sender, "unapprove")))
            .required("permissions", LEVEL_HELP),
        Sender.command(
                "invalidate",
                "Take back every approval of an account",
                MultisigCommands::invalidate)
            .required("invalidator", "The account"),
        naming(
                Sender.command(
                    "cancel", "Cancel a proposal", sender -> close(sender, "cancel", "canceler")))
            .optional("canceler", "The account that cancels; by default, that of -p"),
        naming(
                Sender.command(
                    "exec",
                    "Run an approved proposal",
                    sender -> close(sender, "exec", "executer")))
            .optional("executer", "The account that pays; by default, that of -p"));
  }

  public static List<Command> wrap() {
    return List.of(
        Sender.command(
                "exec",
                "Run a transaction without checking its authorizations",
                MultisigCommands::runWrapped)
            .required("executer", "The account that pays")
            .required("transaction", ConvertCommands.TRANSACTION_HELP)
            .option("-c,--contract", "The contract (eosio.wrap)"));
  }

  private static Command proposing(String name, String summary, Consumer<Sender> work) {
    return Sender.command(name, summary, work)
        .required("proposal_name", "A name for the proposal")
        .required("requested_permissions", "The permissions that are to approve, as a JSON array");
  }

  private static Command naming(Command command) {
    return command
        .required("proposer", "The account that proposed it")
        .required("proposal_name", "The proposal");
  }

  private static Transaction proposedAction(Sender sender) {
    Arguments in = sender.arguments();
    List<PermissionLevel> levels = levelsIn(in, "trx_permissions");
    Action action =
        sender
            .session()
            .abis()
            .action(
                in.name("contract"), in.name("action"), levels, TypedJson.read(in.text("data")));
    TimePointSec expiration =
        sender
            .session()
            .chain()
            .info()
            .expirationIn(Duration.ofHours(in.number("proposal_expiration", 24, 0, 100_000)));
    return Transaction.of(expiration, Digest.ZERO, List.of(action));
  }

  private static List<PermissionLevel> levelsIn(Arguments in, String parameter) {
    Json levels = TypedJson.read(in.text(parameter));
    try {
      return levels.list(AuthorityJson::readLevel);
    } catch (ChainException error) {
      throw ErrorCode.TRANSACTION_TYPE.because(
          "%s takes [{\"actor\": ..., \"permission\": ...}]: %s"
              .formatted(parameter, error.detail()));
    }
  }

  private static void propose(Sender sender, JsonContent transaction) {
    Arguments in = sender.arguments();
    Name proposer = actor(sender, "proposer");
    JsonObject data =
        JsonObject.of("proposer", proposer).with("proposal_name", in.name("proposal_name"));
    sender.send(
        sender.action(
            CONTRACT,
            "propose",
            proposer,
            data.with("requested", TypedJson.read(in.text("requested_permissions")))
                .with("trx", transaction)));
  }

  private static void vote(Sender sender, String action) {
    Arguments in = sender.arguments();
    JsonObject data = proposal(in).with("level", TypedJson.read(in.text("permissions")));
    in.find("proposal_hash").ifPresent(hash -> data.with("proposal_hash", hash));
    sender.send(sender.action(CONTRACT, action, in.name("proposer"), data));
  }

  private static void invalidate(Sender sender) {
    Name account = sender.arguments().name("invalidator");
    sender.send(sender.action(CONTRACT, "invalidate", account, JsonObject.of("account", account)));
  }

  private static void close(Sender sender, String action, String role) {
    Name actor = actor(sender, role);
    sender.send(
        sender.action(CONTRACT, action, actor, proposal(sender.arguments()).with(role, actor)));
  }

  private static void runWrapped(Sender sender) {
    Arguments in = sender.arguments();
    Name contract = Name.of(in.nonEmpty("--contract").orElse("eosio.wrap"));
    Name executer = in.name("executer");
    sender.send(
        sender
            .session()
            .abis()
            .action(
                contract,
                Name.of("exec"),
                sender.authorization(
                    PermissionLevel.active(executer), PermissionLevel.active(contract)),
                JsonObject.of("executer", executer)
                    .with("trx", TypedJson.read(in.text("transaction")))));
  }

  private static JsonObject proposal(Arguments in) {
    return JsonObject.of("proposer", in.name("proposer"))
        .with("proposal_name", in.name("proposal_name"));
  }

  private static Name actor(Sender sender, String role) {
    return sender
        .arguments()
        .find(role)
        .map(Name::of)
        .or(() -> sender.authorization().stream().map(PermissionLevel::actor).findFirst())
        .orElseThrow(() -> ErrorCode.MISSING_AUTH.because("Name the " + role + ", or give -p"));
  }
}
