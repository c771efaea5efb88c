package dev.nyala.protocol.api;

import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.ExtensionJson;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.function.BiConsumer;

/** Actions and transactions as JSON, with their data decoded where an ABI allows. */
public record TransactionJson(AbiSource abis) {
  public void action(JsonWriter out, Action action) {
    if (!abis.tryWrite(
        beginAction(out, action),
        action.account(),
        abi -> abi.actionType(action.name()),
        action.data())) {
      out.hex(action.data());
    }
    out.field("hex_data", action.data()).endObject();
  }

  public void transaction(JsonWriter out, Transaction transaction) {
    fields(out.beginObject(), transaction);
    transaction
        .generationContext()
        .ifPresent(
            context ->
                out.key("deferred_transaction_generation")
                    .beginObject()
                    .field("sender_trx_id", context.senderTrxId())
                    .field("sender_id", context.senderId())
                    .field("sender", context.sender())
                    .endObject());
    out.endObject();
  }

  /** The fields alone, for a caller that adds its own. */
  public void fields(JsonWriter out, Transaction transaction) {
    fields(out, transaction, this::action);
  }

  /** With each action's data in hex alone, and with the extensions. */
  public static JsonContent undecoded(Transaction transaction) {
    return out -> {
      undecodedFields(out.beginObject(), transaction);
      extensions(out, transaction).endObject();
    };
  }

  static void undecodedFields(JsonWriter out, Transaction transaction) {
    fields(
        out, transaction, (to, action) -> beginAction(to, action).hex(action.data()).endObject());
  }

  static JsonWriter extensions(JsonWriter out, Transaction transaction) {
    return out.key("transaction_extensions")
        .array(transaction.transactionExtensions(), ExtensionJson::write);
  }

  /** Writes an action up to its data. */
  private static JsonWriter beginAction(JsonWriter out, Action action) {
    out.beginObject().field("account", action.account()).field("name", action.name());
    return out.key("authorization").array(action.authorization(), AuthorityJson::level).key("data");
  }

  private static void fields(
      JsonWriter out, Transaction transaction, BiConsumer<JsonWriter, Action> action) {
    out.field("expiration", transaction.expiration())
        .field("ref_block_num", transaction.refBlockNum())
        .field("ref_block_prefix", transaction.refBlockPrefix())
        .field("max_net_usage_words", transaction.maxNetUsageWords())
        .field("max_cpu_usage_ms", transaction.maxCpuUsageMs())
        .field("delay_sec", transaction.delaySec());
    out.key("context_free_actions")
        .array(transaction.contextFreeActions(), action)
        .key("actions")
        .array(transaction.actions(), action);
  }

  public void expanded(JsonWriter out, PackedTransaction packed) {
    envelope(out.beginObject().field("id", packed.id()), packed);
    out.key("context_free_data")
        .array(packed.contextFreeData(), JsonWriter::hex)
        .field("packed_trx", packed.packedTrx());
    transaction(out.key("transaction"), packed.transaction());
    out.endObject();
  }

  public static void packed(JsonWriter out, PackedTransaction packed) {
    envelope(out.beginObject(), packed);
    out.field("packed_trx", packed.packedTrx()).endObject();
  }

  private static void envelope(JsonWriter out, PackedTransaction packed) {
    out.key("signatures")
        .array(packed.signatures(), JsonWriter::text)
        .field("compression", packed.compression().wireName())
        .field("packed_context_free_data", packed.packedContextFreeData());
  }
}
