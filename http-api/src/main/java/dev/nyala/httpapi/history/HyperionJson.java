package dev.nyala.httpapi.history;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.actions.ActionData;
import dev.nyala.statehistory.actions.ActionSearch;
import dev.nyala.statehistory.actions.Bill;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.ObjLongConsumer;
import java.util.stream.Collectors;

/**
 * Actions in Hyperion's shapes.
 *
 * @param cutsLongText whether long strings at the top of the data are cut short
 * @param isLate whether the reply's time for decoding is over, after which data is left as hex
 */
record HyperionJson(boolean cutsLongText, BooleanSupplier isLate) {
  private static final int LONG_TEXT = 256;
  private static final int CUT_TEXT = 32;

  /** As {@code get_actions} lists it. */
  void listed(JsonWriter out, ActionSearch.Found found) {
    common(out.beginObject(), found, decoded(found), JsonWriter::bare).endObject();
  }

  /** As {@code get_transaction} does, which has more fields, and strings for 64-bit numbers. */
  void inTransaction(JsonWriter out, ActionSearch.Found found, int actionCount) {
    ActionTrace action = found.group().first();
    ActionReceipt receipt = found.group().receipts().getFirst();
    Optional<Json> decoded = decoded(found);
    common(out.beginObject(), found, decoded, (to, number) -> to.text(Long.toString(number)))
        .field("code_sequence", receipt.codeSequence())
        .field("abi_sequence", receipt.abiSequence())
        .field("act_digest", receipt.actDigest().toString().toUpperCase(Locale.ROOT))
        .field("notified", notified(found));
    if (found.bill().isPresent() && actionCount > 1) {
      out.field("inline_count", actionCount - 1).field("inline_filtered", false);
    }
    if (decoded.isEmpty()) {
      out.field("ds_error", true);
    }
    if (action.contextFree()) {
      out.field("context_free", true);
    }
    if (!action.returnValue().isEmpty()) {
      out.field("return_value", action.returnValue().toHex().toUpperCase(Locale.ROOT));
    }
    out.endObject();
  }

  /** As {@code get_actions} lists it with {@code simple}. */
  void simple(JsonWriter out, ActionSearch.Found found, OptionalLong irreversibleNum) {
    ActionTrace action = found.group().first();
    out.beginObject().field("block", action.blockNum()).field("timestamp", action.blockTime());
    irreversibleNum.ifPresent(last -> out.field("irreversible", action.blockNum() <= last));
    out.field("contract", action.act().account())
        .field("action", action.act().name())
        .field(
            "actors",
            action.act().authorization().stream()
                .map(level -> level.actor() + "@" + level.permission())
                .collect(Collectors.joining(",")))
        .field("notified", notified(found))
        .field("transaction_id", action.trxId());
    data(out.key("data"), found, decoded(found));
    out.endObject();
  }

  private JsonWriter common(
      JsonWriter out,
      ActionSearch.Found found,
      Optional<Json> decoded,
      ObjLongConsumer<JsonWriter> wide) {
    ActionTrace action = found.group().first();
    out.field("@timestamp", action.blockTime())
        .field("timestamp", action.blockTime())
        .field("block_num", action.blockNum())
        .field("trx_id", action.trxId());
    found
        .block()
        .origin()
        .ifPresent(
            origin -> out.field("block_id", origin.id()).field("producer", origin.producer()));
    out.key("act")
        .beginObject()
        .field("account", action.act().account())
        .field("name", action.act().name());
    data(
        out.key("authorization")
            .array(action.act().authorization(), AuthorityJson::level)
            .key("data"),
        found,
        decoded);
    out.endObject()
        .key("receipts")
        .array(found.group().receipts(), (to, receipt) -> receipt(to, receipt, wide));
    List<AccountDelta> ram =
        action.accountRamDeltas().stream().filter(each -> each.delta() != 0).toList();
    if (!ram.isEmpty()) {
      out.key("account_ram_deltas")
          .array(
              ram,
              (to, each) -> {
                wide.accept(
                    to.beginObject().field("account", each.account()).key("delta"), each.delta());
                to.endObject();
              });
    }
    found.bill().ifPresent(bill -> bill(out, bill));
    out.key("global_sequence").bare(found.group().sequence());
    return out.field("action_ordinal", action.actionOrdinal())
        .field("creator_action_ordinal", action.creatorActionOrdinal());
  }

  private static void bill(JsonWriter out, Bill bill) {
    out.field("cpu_usage_us", bill.receipt().cpuUsageUs());
    if (bill.receipt().netUsageWords() > 0) {
      out.field("net_usage_words", bill.receipt().netUsageWords());
    }
    if (!bill.signatures().isEmpty()) {
      out.key("signatures").array(bill.signatures(), JsonWriter::text);
    }
  }

  private static void receipt(
      JsonWriter out, ActionReceipt receipt, ObjLongConsumer<JsonWriter> wide) {
    wide.accept(
        out.beginObject().field("receiver", receipt.receiver()).key("global_sequence"),
        receipt.globalSequence());
    wide.accept(out.key("recv_sequence"), receipt.recvSequence());
    out.key("auth_sequence")
        .array(
            receipt.authSequence(),
            (to, each) -> {
              wide.accept(
                  to.beginObject().field("account", each.account()).key("sequence"),
                  each.sequence());
              to.endObject();
            })
        .endObject();
  }

  private void data(JsonWriter out, ActionSearch.Found found, Optional<Json> decoded) {
    Action act = found.group().first().act();
    Json data = decoded.orElseGet(() -> Json.of(act.data().toHex()));
    if (!data.isObject()) {
      out.value(data);
      return;
    }
    out.beginObject();
    data.fields().forEach((name, value) -> out.key(name).value(shortened(value)));
    ActionData.amount(act, data)
        .ifPresent(amount -> out.key("amount").json(Bytes.ofUtf8(amount.toPlainString())));
    ActionData.addedFields(act, data).forEach(out::field);
    out.endObject();
  }

  private Optional<Json> decoded(ActionSearch.Found found) {
    return isLate.getAsBoolean()
        ? Optional.empty()
        : ActionData.decoded(found.group().first().act(), found.abi());
  }

  private Json shortened(Json value) {
    return cutsLongText && value.isString() && value.string().length() > LONG_TEXT
        ? Json.of(value.string().substring(0, CUT_TEXT) + "...")
        : value;
  }

  private static String notified(ActionSearch.Found found) {
    return found.group().receipts().stream()
        .map(receipt -> receipt.receiver().toString())
        .collect(Collectors.joining(","));
  }
}
