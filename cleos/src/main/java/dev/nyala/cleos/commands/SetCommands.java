package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.session.TypedJson;
import dev.nyala.cleos.session.UserFiles;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.client.ApiException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.action.NativeAction;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.action.SetCode;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** {@code set code}, {@code set abi} and {@code set contract}. */
public final class SetCommands {
  private static final Bytes WASM_START = Bytes.fromHex("0061736d01000000");

  private SetCommands() {}

  public static List<Command> all() {
    return List.of(
        deployment(
                "code",
                "Set an account's code",
                sender ->
                    publish(sender, "Setting Code...", code(sender, "code-file").stream().toList()))
            .optional("code-file", "The WebAssembly module"),
        deployment(
                "abi",
                "Set an account's ABI",
                sender -> publish(sender, "Setting ABI...", abi(sender).stream().toList()))
            .optional("abi-file", "The ABI, in JSON"),
        deployment("contract", "Set an account's code and ABI", SetCommands::contract)
            .optional("contract-dir", "The folder that holds both files")
            .optional("wasm-file", "The module, if it is not named after the folder")
            .optional("abi-file", "The ABI, if it is not named after the folder")
            .option("-a,--abi", "The same as abi-file"),
        Command.group("account", "Set an account's permissions", PermissionCommands::ofAccount),
        Command.group(
            "action", "Set the permission that an action needs", PermissionCommands::ofAction));
  }

  private static Command deployment(String name, String summary, Consumer<Sender> work) {
    return Sender.command(name, summary, work)
        .required("account", "The account")
        .flag("-c,--clear", "Remove it instead")
        .flag("--suppress-duplicate-check", "Send it even if the account has it already");
  }

  private static void contract(Sender sender) {
    if (sender.arguments().find("contract-dir").isEmpty() && !sender.arguments().flag("--clear")) {
      throw new CommandException("ERROR: Name the contract's folder, or give --clear");
    }
    List<Action> actions =
        Stream.concat(code(sender, "wasm-file").stream(), abi(sender).stream()).toList();
    if (actions.isEmpty()) {
      sender.session().terminal().print("no transaction is sent");
    }
    publish(sender, "Publishing contract...", actions);
  }

  private static void publish(Sender sender, String remark, List<Action> actions) {
    if (!actions.isEmpty()) {
      sender.session().terminal().remark(remark);
      sender.compressUnlessTold();
      sender.send(actions);
    }
  }

  private static Optional<Action> code(Sender sender, String positional) {
    Arguments in = sender.arguments();
    Name account = in.name("account");
    Bytes code =
        in.flag("--clear")
            ? Bytes.EMPTY
            : readModule(sender.session().terminal(), locate(in, in.find(positional), ".wasm"));
    return unlessPresent(
        sender,
        "code",
        new SetCode(account, 0, 0, code),
        () ->
            sender
                .session()
                .chain()
                .call("get_code_hash", JsonObject.of("account_name", account))
                .get("code_hash")
                .digest()
                .equals(GetCommands.hashOf(code)));
  }

  private static Optional<Action> abi(Sender sender) {
    Arguments in = sender.arguments();
    Name account = in.name("account");
    Bytes abi =
        in.flag("--clear")
            ? Bytes.EMPTY
            : readAbi(locate(in, in.find("abi-file").or(() -> in.find("--abi")), ".abi"));
    return unlessPresent(
        sender,
        "abi",
        new SetAbi(account, abi),
        () -> sender.session().chain().packedAbi(account).equals(abi));
  }

  private static Optional<Action> unlessPresent(
      Sender sender, String what, NativeAction action, BooleanSupplier isPresent) {
    Terminal terminal = sender.session().terminal();
    try {
      if (!sender.arguments().flag("--suppress-duplicate-check") && isPresent.getAsBoolean()) {
        terminal.remark(
            "Skipping set %s because the new %s is the same as the existing %s"
                .formatted(what, what, what));
        return Optional.empty();
      }
    } catch (ApiException _) {
      terminal.remark(
          "The node does not tell the account's present " + what + ", so it is set anyway");
    }
    return Optional.of(sender.action(sender.arguments().name("account"), action));
  }

  /** In a contract's folder, a file is named after the folder unless the command names it. */
  private static Path locate(Arguments in, Optional<String> file, String extension) {
    if (in.find("contract-dir").isEmpty()) {
      return Path.of(
          file.orElseThrow(
              () ->
                  new CommandException("ERROR: Name the " + extension + " file, or give --clear")));
    }
    try {
      Path folder = Path.of(in.text("contract-dir")).toRealPath();
      return folder.resolve(file.orElse(folder.getFileName() + extension));
    } catch (IOException _) {
      throw new CommandException("ERROR: There is no folder " + in.text("contract-dir"));
    }
  }

  private static Bytes readModule(Terminal terminal, Path file) {
    terminal.remark("Reading WASM from " + file + "...");
    Bytes code = Files.exists(file) ? UserFiles.read(file) : Bytes.EMPTY;
    if (code.isEmpty()) {
      throw ErrorCode.WASM_FILE_NOT_FOUND.because("no wasm file found " + file);
    }
    if (!code.slice(0, Math.min(code.size(), WASM_START.size())).equals(WASM_START)) {
      terminal.remark(
          "WARNING: " + file + " is not a binary WebAssembly module, so the chain will refuse it");
    }
    return code;
  }

  private static Bytes readAbi(Path file) {
    if (!Files.exists(file)) {
      throw ErrorCode.ABI_FILE_NOT_FOUND.because("no abi file found " + file);
    }
    return ErrorCode.ABI_TYPE.covering(() -> AbiJson.pack(TypedJson.readFile(file)));
  }
}
