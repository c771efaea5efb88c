package dev.nyala.protocol.api;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.stream.Stream;

/** A transaction with the signatures gathered so far, as clients and wallets hand it on. */
public record SignedTransaction(
    Transaction transaction, List<Signature> signatures, List<Bytes> contextFreeData)
    implements JsonContent {
  public SignedTransaction {
    signatures = List.copyOf(signatures);
    contextFreeData = List.copyOf(contextFreeData);
  }

  public static SignedTransaction unsigned(Transaction transaction) {
    return new SignedTransaction(transaction, List.of(), List.of());
  }

  public static SignedTransaction of(PackedTransaction packed) {
    return new SignedTransaction(
        packed.transaction(), packed.signatures(), packed.contextFreeData());
  }

  /** Action data may be hex, or an object that one of {@code abis} describes. */
  public static SignedTransaction read(Json json, AbiSource abis) {
    return new SignedTransaction(
        new TransactionInput(abis).transactionWithOptionalData(json),
        json.get("signatures").list(each -> Signature.parse(each.string())),
        json.get("context_free_data").list(Json::hex));
  }

  public Digest signingDigest(Digest chainId) {
    return transaction.signingDigest(chainId, contextFreeData);
  }

  /** With more signatures after those that it has. */
  public SignedTransaction plus(List<Signature> more) {
    return new SignedTransaction(
        transaction, Stream.concat(signatures.stream(), more.stream()).toList(), contextFreeData);
  }

  public PackedTransaction pack(Compression compression) {
    return PackedTransaction.of(transaction, signatures, contextFreeData, compression);
  }

  /** With each action's data in hex. */
  @Override
  public void write(JsonWriter out) {
    TransactionJson.undecodedFields(out.beginObject(), transaction);
    finish(out);
  }

  /** With each action's data as JSON too, where one of {@code abis} describes it. */
  public JsonContent decodedWith(AbiSource abis) {
    return out -> {
      new TransactionJson(abis).fields(out.beginObject(), transaction);
      finish(out);
    };
  }

  private void finish(JsonWriter out) {
    TransactionJson.extensions(out, transaction)
        .key("signatures")
        .array(signatures, JsonWriter::text);
    out.key("context_free_data").array(contextFreeData, JsonWriter::hex).endObject();
  }
}
