package dev.nyala.cleos.commands;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.KeyArguments;
import dev.nyala.cleos.session.OutputFile;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.client.ConnectionException;
import dev.nyala.client.WalletClient;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.io.EOFException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** {@code wallet}. */
public final class WalletCommands {
  private final Session session;
  private final Arguments in;
  private final Terminal terminal;
  private final String name;

  private WalletCommands(Session session) {
    this.session = session;
    in = session.arguments();
    terminal = session.terminal();
    name = in.nonEmpty("--name").orElse("default");
  }

  public static List<Command> all() {
    return List.of(
        forOne("create", "Make a wallet, and give its password", WalletCommands::create)
            .option("-f,--file", "Save the password in this file, which only you can read")
            .flag("--to-console", "Print the password, as happens without --file"),
        forOne("open", "Add a wallet to the list, locked", wallet -> wallet.tell("open", "Opened")),
        forOne("lock", "Lock a wallet", wallet -> wallet.tell("lock", "Locked")),
        forAll("lock_all", "Lock every wallet", WalletCommands::lockAll),
        withPassword(forOne("unlock", "Open and unlock a wallet", WalletCommands::unlock)),
        forOne("import", "Add a private key to a wallet", WalletCommands::importKey)
            .optionOrFlag("--private-key", "The key; it is asked for if left out")
            .optional("key", "The same as --private-key"),
        withPassword(forOne("remove_key", "Remove a key from a wallet", WalletCommands::removeKey))
            .required("key", "Its public key"),
        forOne("create_key", "Make a key inside a wallet", WalletCommands::createKey)
            .optional("key_type", "K1 or R1 (K1)"),
        forAll(
            "list",
            "List the open wallets; a star marks those that are unlocked",
            WalletCommands::list),
        forAll(
            "keys",
            "List the public keys of the unlocked wallets",
            wallet -> wallet.terminal.print(wallet.session.wallet().call("get_public_keys"))),
        withPassword(
            forOne(
                "private_keys",
                "Print the private keys of an unlocked wallet",
                wallet -> wallet.terminal.print(wallet.call("list_keys", wallet.password())))),
        forAll("stop", "Stop keosd", WalletCommands::stop));
  }

  private static Command forAll(String name, String summary, Consumer<WalletCommands> work) {
    return Command.of(name, summary, session -> work.accept(new WalletCommands(session)));
  }

  private static Command forOne(String name, String summary, Consumer<WalletCommands> work) {
    return forAll(name, summary, work).option("-n,--name", "The wallet (default)");
  }

  private static Command withPassword(Command command) {
    return command.optionOrFlag("--password", "The wallet's password; it is asked for if left out");
  }

  /** The file is written last: it may hold the password of a wallet that has this name already. */
  private void create() {
    if (in.find("--file").isPresent() && in.flag("--to-console")) {
      throw new CommandException("ERROR: Give --file or --to-console, not both");
    }
    if (CreateCommands.printsSecret(in)) {
      terminal.print(createWallet());
      return;
    }
    try (OutputFile file = OutputFile.forSecret(Path.of(in.text("--file")))) {
      savePassword(createWallet(), file);
    }
  }

  private Json createWallet() {
    Json password = session.wallet().call("create", Json.of(name));
    terminal.print("Creating wallet: " + name);
    terminal.print("Save password to use in the future to unlock this wallet.");
    terminal.print("Without password imported keys will not be retrievable.");
    return password;
  }

  private void savePassword(Json password, OutputFile file) {
    terminal.remark("saving password to " + in.text("--file"));
    try {
      file.write(Bytes.ofUtf8(password.string()));
    } catch (CommandException failure) {
      // Or a script would go on to put keys where they can never be read again.
      session.wallet().call("lock", Json.of(name));
      throw new CommandException(
          "%s\nThe new wallet is empty and locked. Delete %s.wallet from keosd's folder, and create it again."
              .formatted(failure.getMessage(), name));
    }
  }

  private void tell(String route, String outcome) {
    session.wallet().call(route, Json.of(name));
    terminal.print(outcome + ": " + name);
  }

  private void lockAll() {
    session.wallet().call("lock_all");
    terminal.print("Locked All Wallets");
  }

  private void unlock() {
    call("unlock", password());
    terminal.print("Unlocked: " + name);
  }

  private void importKey() {
    PrivateKey key =
        KeyArguments.privateKey(
            in.find("--private-key")
                .or(() -> in.find("key"))
                .orElseGet(() -> terminal.askSecret(terminal.output(), "private key: ")));
    call("import_key", key.reveal());
    terminal.print("imported private key for: " + key.publicKey());
  }

  private void removeKey() {
    call("remove_key", password(), KeyArguments.publicKey(in.text("key")).toString());
    terminal.print("removed private key for: " + in.text("key"));
  }

  private void createKey() {
    terminal.print(
        "Created new private key with a public key of: "
            + call("create_key", in.text("key_type")).toJson());
  }

  private void list() {
    WalletClient wallet = session.wallet();
    terminal.print("Wallets:");
    terminal.print(wallet.call("list_wallets"));
  }

  private void stop() {
    try {
      session.wallet().api().call("/v1/keosd/stop");
    } catch (ConnectionException unanswered) {
      // Spring's keosd often exits before it has sent its reply.
      if (!(unanswered.getCause() instanceof EOFException)) {
        throw unanswered;
      }
    }
    terminal.print("OK");
  }

  private String password() {
    return in.find("--password")
        .orElseGet(() -> terminal.askSecret(terminal.output(), "password: "));
  }

  /** Calls a route that takes the wallet's name, and then more. */
  @CanIgnoreReturnValue
  private Json call(String route, String... more) {
    return session
        .wallet()
        .call(route, JsonObject.arrayOf(Stream.concat(Stream.of(name), Stream.of(more)).toArray()));
  }
}
