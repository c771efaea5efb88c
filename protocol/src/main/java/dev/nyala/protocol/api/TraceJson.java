package dev.nyala.protocol.api;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Transaction traces as JSON. */
public record TraceJson(AbiSource abis) {
  /** Wallets take the contract's message from the data of this format. */
  private static final String ASSERTION = "assertion failure with message: ";

  /** The actions end before the JSON is so large that the rest of the reply would not fit. */
  private static final int ACTIONS_END = JsonWriter.MAX_BYTES / 8 * 7;

  /** With the actions in the order in which they were scheduled. */
  public void flat(JsonWriter out, TransactionTrace trace) {
    var actions = new Actions(null, trace.actionTraces().size());
    transaction(out, trace, to -> to.array(trace.actionTraces(), actions::write), actions);
  }

  /**
   * With each action's notifications and inline actions under it, in the order in which they ran.
   */
  public void nested(JsonWriter out, TransactionTrace trace) {
    Map<Integer, List<ActionTrace>> tree = byAncestor(trace.actionTraces());
    var actions = new Actions(tree, tree.values().stream().mapToInt(List::size).sum());
    transaction(
        out, trace, to -> to.array(tree.getOrDefault(0, List.of()), actions::write), actions);
  }

  public void action(JsonWriter out, ActionTrace action) {
    actionFields(out.beginObject(), action).endObject();
  }

  private static Map<Integer, List<ActionTrace>> byAncestor(List<ActionTrace> actions) {
    return actions.stream()
        .filter(action -> action.receipt().isPresent())
        .sorted(Comparator.comparingLong(action -> action.receipt().orElseThrow().globalSequence()))
        .collect(Collectors.groupingBy(ActionTrace::closestUnnotifiedAncestorActionOrdinal));
  }

  /**
   * Writes a transaction's actions until the reply is full. An error instead would tell the client
   * that a transaction has failed which has not.
   */
  private final class Actions {
    private final @Nullable Map<Integer, List<ActionTrace>> byAncestor;
    private int left;
    private boolean isFull;

    Actions(@Nullable Map<Integer, List<ActionTrace>> byAncestor, int count) {
      this.byAncestor = byAncestor;
      left = count;
    }

    void write(JsonWriter out, ActionTrace action) {
      isFull =
          isFull || !out.writeWithin(ACTIONS_END, to -> actionFields(to.beginObject(), action));
      if (isFull) {
        return;
      }
      left--;
      if (byAncestor != null) {
        out.key("inline_traces")
            .array(byAncestor.getOrDefault(action.actionOrdinal(), List.of()), this::write);
      }
      out.endObject();
    }
  }

  private void transaction(
      JsonWriter out, TransactionTrace trace, JsonContent list, Actions actions) {
    out.beginObject()
        .field("id", trace.id())
        .field("block_num", trace.blockNum())
        .field("block_time", trace.blockTime());
    out.key("producer_block_id").orNull(trace.producerBlockId(), JsonWriter::text);
    out.key("receipt")
        .orNull(
            trace.receipt(),
            (to, receipt) -> BlockJson.receiptFields(to.beginObject(), receipt).endObject());
    out.field("elapsed", trace.elapsed())
        .field("net_usage", trace.netUsage())
        .field("scheduled", trace.scheduled());
    out.key("action_traces")
        .value(list)
        .key("account_ram_delta")
        .orNull(trace.accountRamDelta(), TraceJson::ramDelta);
    out.optionalField("failed_dtrx_trace", trace.failedDtrxTrace(), this::flat);
    failure(
        out, trace.except(), () -> FailedAction.in(trace), trace.errorCode(), trace.blockTime());
    if (actions.left > 0) {
      out.field("omitted_action_traces", actions.left);
    }
    out.endObject();
  }

  private JsonWriter actionFields(JsonWriter out, ActionTrace action) {
    out.field("action_ordinal", action.actionOrdinal())
        .field("creator_action_ordinal", action.creatorActionOrdinal())
        .field(
            "closest_unnotified_ancestor_action_ordinal",
            action.closestUnnotifiedAncestorActionOrdinal());
    out.key("receipt")
        .orNull(action.receipt(), TraceJson::receipt)
        .field("receiver", action.receiver());
    new TransactionJson(abis).action(out.key("act"), action.act());
    out.field("context_free", action.contextFree())
        .field("elapsed", action.elapsed())
        .key("console")
        .utf8(action.console());
    out.field("trx_id", action.trxId())
        .field("block_num", action.blockNum())
        .field("block_time", action.blockTime());
    out.key("producer_block_id")
        .orNull(action.producerBlockId(), JsonWriter::text)
        .key("account_ram_deltas")
        .array(action.accountRamDeltas(), TraceJson::ramDelta);
    failure(
        out,
        action.except(),
        () -> FailedAction.of(action),
        action.errorCode(),
        action.blockTime());
    out.field("return_value_hex_data", action.returnValue());
    abis.tryWriteField(
        out,
        "return_value_data",
        action.act().account(),
        abi -> abi.resultType(action.act().name()),
        action.returnValue());
    return out;
  }

  public static void receipt(JsonWriter out, ActionReceipt receipt) {
    out.beginObject()
        .field("receiver", receipt.receiver())
        .field("act_digest", receipt.actDigest())
        .field("global_sequence", receipt.globalSequence())
        .field("recv_sequence", receipt.recvSequence());
    out.key("auth_sequence")
        .array(
            receipt.authSequence(),
            (to, each) -> to.beginArray().text(each.account()).number(each.sequence()).endArray());
    out.field("code_sequence", receipt.codeSequence())
        .field("abi_sequence", receipt.abiSequence())
        .endObject();
  }

  public static void ramDelta(JsonWriter out, AccountDelta delta) {
    out.beginObject().field("account", delta.account()).field("delta", delta.delta()).endObject();
  }

  private static void failure(
      JsonWriter out,
      Optional<ChainException> error,
      Supplier<Optional<FailedAction>> place,
      OptionalLong number,
      BlockTimestamp time) {
    out.key("except")
        .orNull(error, (to, each) -> exception(to, each, place.get(), time))
        .key("error_code");
    number.ifPresentOrElse(out::unsigned, out::nothing);
  }

  public static void exception(JsonWriter out, ChainException error, BlockTimestamp time) {
    exception(out, error, Optional.empty(), time);
  }

  private static void exception(
      JsonWriter out, ChainException error, Optional<FailedAction> place, BlockTimestamp time) {
    ErrorCode code = error.errorCode();
    out.beginObject()
        .field("code", code.code())
        .field("name", code.wireName())
        .field("message", code.advice())
        .key("stack")
        .beginArray();
    logEntry(out, error.detail(), time);
    error.notes().forEach(note -> logEntry(out, note, time));
    place.ifPresent(action -> logEntry(out, FailedAction.FORMAT, action, time));
    out.endArray().endObject();
  }

  private static void logEntry(JsonWriter out, String text, BlockTimestamp time) {
    // The text goes in the data, where clients do not look for placeholders.
    String prefix = text.startsWith(ASSERTION) ? ASSERTION : "";
    logEntry(out, prefix + "${s}", JsonObject.of("s", text.substring(prefix.length())), time);
  }

  private static void logEntry(
      JsonWriter out, String format, JsonContent data, BlockTimestamp time) {
    out.beginObject();
    out.key("context")
        .beginObject()
        .field("level", "error")
        .field("file", "")
        .field("line", 0)
        .field("method", "")
        .field("hostname", "")
        .field("thread_name", "")
        .field("timestamp", time)
        .endObject();
    out.field("format", format).key("data").value(data).endObject();
  }
}
