package dev.nyala.protocol.api;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.ExtensionJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.protocol.transaction.GenerationContext;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.function.Function;

/** Reads transactions from JSON, packing action data with the ABIs where it is given as objects. */
public record TransactionInput(AbiSource abis) {
  public PackedTransaction packed(Json json) {
    List<Signature> signatures =
        required(json, "signatures").list(each -> Signature.parse(each.string()));
    Compression compression = compression(required(json, "compression"));
    Bytes contextFree = hexIfGiven(json, "packed_context_free_data");
    List<Bytes> parts =
        contextFree.isEmpty() ? json.get("context_free_data").list(Json::hex) : List.of();
    if (!parts.isEmpty()) {
      contextFree =
          compression.compress(new ByteWriter().writeList(parts, ByteWriter::writeBytes).toBytes());
    }
    Bytes body = hexIfGiven(json, "packed_trx");
    if (body.isEmpty()) {
      body = compression.compress(Bytes.wrap(transaction(required(json, "transaction")).pack()));
    }
    return new PackedTransaction(signatures, compression, contextFree, body);
  }

  public Transaction transaction(Json json) {
    return transaction(json, this::data);
  }

  /**
   * Reads a transaction with no ABI: {@code hex_data} counts before {@code data}, and an action may
   * have neither.
   */
  public static Transaction undecoded(Json json) {
    return transaction(
        json,
        action ->
            action
                .find("hex_data")
                .or(() -> action.find("data"))
                .map(Json::hex)
                .orElse(Bytes.EMPTY));
  }

  private static Transaction transaction(Json json, Function<Json, Bytes> dataOf) {
    return new Transaction(
        json.find("expiration")
            .map(time -> TimePointSec.of(time.text()))
            .orElse(TimePointSec.EPOCH),
        (int) json.get("ref_block_num").int64() & 0xffff,
        json.get("ref_block_prefix").uint32(),
        json.get("max_net_usage_words").uint32(),
        (int) json.get("max_cpu_usage_ms").int64() & 0xff,
        json.get("delay_sec").uint32(),
        json.get("context_free_actions").list(each -> action(each, dataOf)),
        json.get("actions").list(each -> action(each, dataOf)),
        extensions(json));
  }

  private static List<Extension> extensions(Json transaction) {
    List<Extension> listed = transaction.get("transaction_extensions").list(ExtensionJson::read);
    Json context = transaction.get("deferred_transaction_generation");
    if (!listed.isEmpty() || context.isNull()) {
      return listed;
    }
    return List.of(
        new GenerationContext(
                context.get("sender_trx_id").digest(),
                UInt128.of(context.get("sender_id").whole()),
                context.get("sender").name())
            .toExtension());
  }

  private static Action action(Json json, Function<Json, Bytes> dataOf) {
    return new Action(
        required(json, "account").name(),
        required(json, "name").name(),
        json.get("authorization").list(AuthorityJson::readLevel),
        dataOf.apply(json));
  }

  private Bytes data(Json action) {
    Name account = action.get("account").name();
    Name name = action.get("name").name();
    Json data = action.get("data");
    if (data.isString()) {
      return data.hex();
    }
    Abi abi = data.isObject() ? abis.abiOf(account) : null;
    String type = abi == null ? null : abi.actionType(name);
    if (abi != null && type != null) {
      return abi.pack(type, data);
    }
    if (action.get("hex_data").isString()) {
      return action.get("hex_data").hex();
    }
    throw ErrorCode.PACKED_TRANSACTION_TYPE.because(
        "no ABI describes " + account + "::" + name + ", so its data must be given in hex");
  }

  private static Compression compression(Json json) {
    return switch (json.text()) {
      case "none", "0", "false" -> Compression.NONE;
      case "zlib", "1", "true" -> Compression.ZLIB;
      default -> throw ErrorCode.BAD_CAST.because("compression is none or zlib, not " + json);
    };
  }

  private static Bytes hexIfGiven(Json json, String field) {
    return json.get(field).isString() ? json.get(field).hex() : Bytes.EMPTY;
  }

  private static Json required(Json json, String field) {
    if (!json.has(field)) {
      throw ErrorCode.PACKED_TRANSACTION_TYPE.because("the field '" + field + "' is missing");
    }
    return json.get(field);
  }
}
