package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.TypedJson;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Compression;
import java.util.List;

/** {@code convert}: between JSON and the packed forms. */
public final class ConvertCommands {
  static final String TRANSACTION_HELP = "The transaction in JSON, or a file that holds it";

  private ConvertCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of("pack_transaction", "Pack a transaction", ConvertCommands::packTransaction)
            .required("transaction", TRANSACTION_HELP)
            .flag("--pack-action-data", "Pack action data that is JSON, by its contract's ABI"),
        Command.of("unpack_transaction", "Unpack a transaction", ConvertCommands::unpackTransaction)
            .required("transaction", "The packed transaction in JSON, or a file that holds it")
            .flag("--unpack-action-data", "Unpack the action data too, by its contract's ABI"),
        Command.of("pack_action_data", "Pack an action's data", ConvertCommands::packData)
            .required("account", "The contract")
            .required("name", "The action")
            .required("unpacked_action_data", "The data in JSON, or a file that holds it"),
        Command.of("unpack_action_data", "Unpack an action's data", ConvertCommands::unpackData)
            .required("account", "The contract")
            .required("name", "The action")
            .required("packed_action_data", "The data in hex"));
  }

  static SignedTransaction read(Json json, AbiSource abis) {
    return ErrorCode.TRANSACTION_TYPE.covering(() -> SignedTransaction.read(json, abis));
  }

  /** Only packed_trx is needed; the fields around it may be left out. */
  static SignedTransaction readPacked(Json json) {
    return ErrorCode.TRANSACTION_TYPE.covering(
        () -> {
          JsonObject whole = JsonObject.of("signatures", List.of()).with("compression", "none");
          json.fields().forEach(whole::with);
          return SignedTransaction.of(
              new TransactionInput(AbiSource.NONE).packed(Json.from(whole)));
        });
  }

  static JsonContent packed(SignedTransaction transaction) {
    return out -> TransactionJson.packed(out, transaction.pack(Compression.NONE));
  }

  private static void packTransaction(Session session) {
    AbiSource refusing =
        _ -> {
          throw ErrorCode.TRANSACTION_TYPE.because(
              "An action's data is JSON. Add --pack-action-data.");
        };
    Arguments in = session.arguments();
    session
        .terminal()
        .print(
            packed(
                read(
                    TypedJson.read(in.text("transaction")),
                    in.flag("--pack-action-data") ? session.abis() : refusing)));
  }

  private static void unpackTransaction(Session session) {
    Arguments in = session.arguments();
    SignedTransaction transaction = readPacked(TypedJson.read(in.text("transaction")));
    session
        .terminal()
        .print(
            in.flag("--unpack-action-data")
                ? transaction.decodedWith(session.abisIfGiven())
                : transaction);
  }

  private static void packData(Session session) {
    Arguments in = session.arguments();
    Json data = TypedJson.read(in.text("unpacked_action_data"));
    try {
      session
          .terminal()
          .print(
              session
                  .abis()
                  .action(in.name("account"), in.name("name"), List.of(), data)
                  .data()
                  .toHex());
    } catch (ChainException error) {
      // Scripts know these two by the number that Spring's cleos gives them here.
      boolean isUnknown =
          error.isKindOf(ErrorCode.ABI_NOT_FOUND) || error.isKindOf(ErrorCode.ACTION_NOT_FOUND);
      throw isUnknown ? ErrorCode.TRANSACTION_TYPE.because(error.detail()) : error;
    }
  }

  private static void unpackData(Session session) {
    Arguments in = session.arguments();
    session
        .terminal()
        .print(
            session
                .abis()
                .unpack(
                    in.name("account"),
                    in.name("name"),
                    Bytes.fromHex(in.text("packed_action_data"))));
  }
}
