package dev.nyala.cleos.commands;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.KeyArguments;
import dev.nyala.cleos.session.OutputFile;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.transaction.Action;
import java.nio.file.Path;
import java.util.List;

/** {@code create key} and {@code create account}. */
public final class CreateCommands {
  private CreateCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of("key", "Make a pair of keys, without adding it to a wallet", CreateCommands::key)
            .flag("--r1", "Use the R1 curve instead of K1")
            .option("-f,--file", "Save the keys in this file, which only you can read")
            .flag("--to-console", "Print the keys, as happens without --file"),
        withAccountParameters(
            Sender.command(
                "account",
                "Make an account, on a chain that does not charge for RAM",
                sender -> sender.send(newAccount(sender)))));
  }

  static Command withAccountParameters(Command command) {
    return command
        .required("creator", "The account that makes the new one")
        .required("name", "The new account")
        .required("OwnerKey", "Its owner: a public key, ACCOUNT@PERMISSION or an authority in JSON")
        .optional("ActiveKey", "Its active authority, if that is another");
  }

  static Action newAccount(Sender sender) {
    Arguments in = sender.arguments();
    Authority owner = KeyArguments.authority(in.text("OwnerKey"));
    Authority active = in.find("ActiveKey").map(KeyArguments::authority).orElse(owner);
    return sender.action(
        in.name("creator"), new NewAccount(in.name("creator"), in.name("name"), owner, active));
  }

  static boolean printsSecret(Arguments in) {
    return in.flag("--to-console") || in.nonEmpty("--file").isEmpty();
  }

  private static void key(Session session) {
    Arguments in = session.arguments();
    PrivateKey key = PrivateKey.generate(in.flag("--r1") ? KeyType.R1 : KeyType.K1);
    String text = "Private key: " + key.reveal() + "\nPublic key: " + key.publicKey();
    if (printsSecret(in)) {
      session.terminal().print(text);
    } else {
      session.terminal().remark("saving keys to " + in.text("--file"));
      try (OutputFile file = OutputFile.forSecret(Path.of(in.text("--file")))) {
        file.write(Bytes.ofUtf8(text + "\n"));
      }
    }
  }
}
