package dev.nyala.node.trace;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.inspect.HistoryTrace;
import dev.nyala.client.ApiConnection;
import dev.nyala.client.ApiException;
import dev.nyala.client.ChainClient;
import dev.nyala.config.ConfigException;
import dev.nyala.platform.files.StorageException;
import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code nyala trace}. */
@Command(
    name = "trace",
    mixinStandardHelpOptions = true,
    sortOptions = false,
    customSynopsis = {
      "nyala trace [OPTIONS] ID",
      "       nyala trace [OPTIONS] CONTRACT ACTION DATA -p ACCOUNT[@PERMISSION]",
      "       nyala trace [OPTIONS] --transaction FILE"
    },
    description =
        "Shows all that a transaction did on a development chain, or would do: its actions, what they print and return, the rows that they change, and their costs.",
    footer = "%nThe exit status is 1 if the transaction failed.")
public final class TraceCommand implements Callable<Integer> {
  private static final String HISTORY = "/v1/history/get_transaction";

  @Parameters(
      paramLabel = "WORD",
      description =
          "A transaction's id. Or an action for a dry run, with its data as a JSON object or array.")
  private List<String> words = new ArrayList<>();

  @Option(
      names = {"--permission", "-p"},
      paramLabel = "ACCOUNT[@PERMISSION]",
      description = "Who authorizes the action. No key is needed. May be repeated.")
  private List<String> permissions = new ArrayList<>();

  @Option(
      names = "--transaction",
      paramLabel = "FILE",
      description = "Make a dry run of the actions of this transaction, in JSON.")
  private @Nullable Path transaction;

  @Option(names = "--profile", description = "Count instructions and host calls by function.")
  private boolean profile;

  @Mixin private ProfileOutput output = new ProfileOutput();
  @Mixin private DevApi chain = new DevApi();
  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    CommandLine command = requireNonNull(spec).commandLine();
    boolean isById = words.size() == 1 && words.getFirst().matches("\\p{XDigit}{64}");
    boolean isAction = words.size() == 3;
    if ((transaction == null ? !isById && !isAction : !words.isEmpty())
        || (!isAction && !permissions.isEmpty())) {
      throw new CommandLine.ParameterException(
          command,
          "Give an id of 64 hex digits, or a contract, an action and its data with -p, or --transaction.");
    }
    output.requireWritable();
    boolean withProfile = profile || output.isAskedFor();
    return isById && !withProfile
        ? showById(command)
        : show(chain.connect(), isById, withProfile, command);
  }

  /** Any node's history may have what no development chain remembers. */
  private int showById(CommandLine command) {
    List<String> routes = chain.routes();
    try {
      if (routes.contains(DevApi.TRACE)) {
        return show(chain.api(), /* isById= */ true, /* withProfile= */ false, command);
      }
    } catch (ApiException refusal) {
      if (!refusal.is(ErrorCode.TX_NOT_FOUND) || !routes.contains(HISTORY)) {
        throw refusal;
      }
    }
    Json answer = chain.api().call(HISTORY, JsonObject.of("id", words.getFirst()));
    command.getOut().println(output.isJson() ? answer.toJson() : HistoryTrace.text(answer));
    return 0;
  }

  private int show(ApiConnection api, boolean isById, boolean withProfile, CommandLine command) {
    JsonObject request =
        isById
            ? JsonObject.of("id", words.getFirst())
            : JsonObject.of("actions", transaction == null ? action(api) : actionsIn(transaction));
    Json answer = api.call(DevApi.TRACE, request.with("profile", withProfile));
    command
        .getOut()
        .println(
            output.isJson()
                ? answer.toJson()
                : answer.get("text").text() + (withProfile ? "\n" : ""));
    if (withProfile) {
      output.show(answer.get("profile"), command);
    }
    return answer.get("processed").get("except").isNull() ? 0 : 1;
  }

  private JsonContent action(ApiConnection api) {
    List<PermissionLevel> authorization = permissions.stream().map(PermissionLevel::parse).toList();
    if (authorization.isEmpty()) {
      throw new ConfigException(
          "Say who authorizes the action, as in -p " + words.getFirst() + ".");
    }
    Action action =
        new ChainClient(api)
            .abis()
            .action(
                Name.of(words.get(0)),
                Name.of(words.get(1)),
                authorization,
                Json.parse(words.get(2)));
    return out -> out.array(List.of(action), new TransactionJson(AbiSource.NONE)::action);
  }

  private static JsonContent actionsIn(Path file) {
    Json json = Json.parse(textOf(file));
    if (!json.isObject() || !json.get("actions").isArray()) {
      throw new StorageException(
          file, "holds no transaction. It needs an object with a list of \"actions\".");
    }
    return json.get("actions");
  }

  private static String textOf(Path file) {
    try {
      return UnicodeText.decodeStrictly(
          StorageException.getting(file, () -> Files.readAllBytes(file)));
    } catch (CharacterCodingException _) {
      throw new StorageException(file, "is not UTF-8 text. Save it as UTF-8.");
    }
  }
}
