package dev.nyala.protocol.api;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.ExtensionJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.function.Function;

/** Reads transactions from JSON, packing action data with the ABIs where it is given as objects. */
public record TransactionInput(AbiSource abis) {
  public PackedTransaction packed(Json json) {
    List<Signature> signatures =
        required(json, "signatures").elements().stream()
            .map(each -> Signature.parse(each.string()))
            .toList();
    Compression compression = compression(required(json, "compression"));
    Bytes contextFree = hexIfGiven(json, "packed_context_free_data");
    List<Bytes> parts =
        contextFree.isEmpty() ? listIfGiven(json, "context_free_data", Json::hex) : List.of();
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

  /** As cleos and keosd read one, for which an action that gives no data has none. */
  Transaction transactionWithOptionalData(Json json) {
    return transaction(
        json, action -> action.has("data") ? data(action) : hexIfGiven(action, "hex_data"));
  }

  /** Reads a list of actions alone. */
  public List<Action> actions(Json list) {
    return list.list(each -> action(each, this::data));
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
        json.has("expiration")
            ? TimePointSec.of(json.get("expiration").text())
            : TimePointSec.EPOCH,
        (int) json.get("ref_block_num").int64() & 0xffff,
        json.get("ref_block_prefix").uint32(),
        json.get("max_net_usage_words").uint32(),
        (int) json.get("max_cpu_usage_ms").int64() & 0xff,
        json.get("delay_sec").uint32(),
        listIfGiven(json, "context_free_actions", each -> action(each, dataOf)),
        listIfGiven(json, "actions", each -> action(each, dataOf)),
        listIfGiven(json, "transaction_extensions", ExtensionJson::read));
  }

  private static Action action(Json json, Function<Json, Bytes> dataOf) {
    Json account = required(json, "account");
    Json name = required(json, "name");
    return new Action(
        account.name(),
        name.name(),
        listIfGiven(json, "authorization", AuthorityJson::readLevel),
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
    Bytes hex = hexIfGiven(action, "hex_data");
    if (!hex.isEmpty()) {
      return hex;
    }
    throw ErrorCode.PACKED_TRANSACTION_TYPE.because(
        "no ABI describes " + account + "::" + name + ", so its data must be given in hex");
  }

  private static Compression compression(Json json) {
    return switch (json.text()) {
      case "none" -> Compression.NONE;
      case "zlib" -> Compression.ZLIB;
      default -> {
        long code = json.int64();
        if (code != Compression.NONE.code() && code != Compression.ZLIB.code()) {
          throw ErrorCode.BAD_CAST.because("compression is none or zlib, not " + json);
        }
        yield Compression.withCode(code);
      }
    };
  }

  /** A list may be left out, but may not be null. */
  private static <T> List<T> listIfGiven(Json json, String field, Function<Json, T> element) {
    return json.has(field) ? json.get(field).elements().stream().map(element).toList() : List.of();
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
