package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.KeyArguments;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.session.TypedJson;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Compression;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** {@code sign} and {@code validate signatures}, which need no node if the chain's id is given. */
public final class SignatureCommands {
  private static final String CHAIN_ID_HELP = "The chain's id; without it, the node is asked";

  private SignatureCommands() {}

  public static Command sign() {
    return Command.of("sign", "Add a signature to a transaction", SignatureCommands::addSignature)
        .required("transaction", "The transaction in JSON, packed or not, or a file that holds it")
        .optionOrFlag("-k,--private-key", "The key to sign with; it is asked for if left out")
        .option("--public-key", "Have the wallet sign, with this key")
        .option("-c,--chain-id", CHAIN_ID_HELP)
        .flag("-p,--push-transaction", "Send the transaction afterwards");
  }

  public static List<Command> validations() {
    return List.of(
        Command.of(
                "signatures",
                "Print the keys that have signed a transaction",
                SignatureCommands::recoverKeys)
            .required("transaction", ConvertCommands.TRANSACTION_HELP)
            .option("-c,--chain-id", CHAIN_ID_HELP));
  }

  private static void addSignature(Session session) {
    Arguments in = session.arguments();
    if (in.find("--private-key").isPresent() && in.find("--public-key").isPresent()) {
      throw new CommandException("ERROR: Give --private-key or --public-key, not both");
    }
    Json json = TypedJson.read(in.text("transaction"));
    boolean isPacked = json.isObject() && json.has("packed_trx");
    SignedTransaction given =
        isPacked ? ConvertCommands.readPacked(json) : ConvertCommands.read(json, AbiSource.NONE);
    SignedTransaction signed = signed(session, given, chainId(session));
    if (in.flag("--push-transaction")) {
      session.show("chain/push_transaction", ConvertCommands.packed(signed));
    } else {
      session.terminal().print(isPacked ? ConvertCommands.packed(signed) : signed);
    }
  }

  private static SignedTransaction signed(
      Session session, SignedTransaction given, Digest chainId) {
    Optional<PublicKey> inWallet =
        session.arguments().find("--public-key").map(KeyArguments::publicKey);
    if (inWallet.isPresent()) {
      return session.wallet().sign(given, new TreeSet<>(Set.of(inWallet.get())), chainId);
    }
    Terminal terminal = session.terminal();
    String secret =
        session
            .arguments()
            .find("--private-key")
            .orElseGet(() -> terminal.askSecret(terminal.errors(), "private key: "));
    return given.plus(List.of(KeyArguments.privateKey(secret).sign(given.signingDigest(chainId))));
  }

  private static void recoverKeys(Session session) {
    SignedTransaction transaction =
        ConvertCommands.read(
            TypedJson.read(session.arguments().text("transaction")), AbiSource.NONE);
    session
        .terminal()
        .print(
            JsonObject.arrayOf(
                transaction.pack(Compression.NONE).recoverKeys(chainId(session)).toArray()));
  }

  private static Digest chainId(Session session) {
    return session
        .arguments()
        .find("--chain-id")
        .map(hex -> ErrorCode.CHAIN_ID_TYPE.covering(() -> Digest.fromHex(hex)))
        .orElseGet(() -> session.chain().info().chainId());
  }
}
