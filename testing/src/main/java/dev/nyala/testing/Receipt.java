package dev.nyala.testing;

import dev.nyala.chain.inspect.Inspection;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a successful transaction did. Immutable. */
public final class Receipt {
  private final TransactionTrace trace;
  private final Value json;
  private final Inspection inspection;

  Receipt(Inspection inspection, AbiSource abis) {
    this.inspection = inspection;
    trace = inspection.trace();
    json = Value.of(out -> new TraceJson(abis).flat(out, trace));
  }

  /** The transaction's id, in hex. */
  public String id() {
    return trace.id().toString();
  }

  /** The block that it ran in. */
  public long blockNumber() {
    return trace.blockNum();
  }

  /** All that its contracts printed, in the order in which they ran. */
  public String console() {
    return consoleOf(trace);
  }

  /**
   * Each action and notification in the order in which they ran, as {@code receiver <-
   * contract::action}.
   */
  public List<String> actions() {
    return inOrder(trace)
        .map(each -> each.receiver() + " <- " + each.act().account() + "::" + each.act().name())
        .toList();
  }

  /** What the first call returned: decoded if the ABI gives its type, and otherwise in hex. */
  public Value returnValue() {
    Value first = json.get("action_traces").get(0);
    return first.get(
        first.has("return_value_data") ? "return_value_data" : "return_value_hex_data");
  }

  /**
   * What each action did to each row: {@code action_ordinal}, {@code code}, {@code scope}, {@code
   * table}, {@code primary_key}, and {@code before} and {@code after}, each null or with {@code
   * payer} and {@code data}.
   */
  public List<Value> rowChanges() {
    return Value.of(inspection::writeRowChanges).asList();
  }

  /** The whole trace, as {@code /v1/chain/send_transaction} gives it under {@code processed}. */
  public Value trace() {
    return json;
  }

  /**
   * The tree of actions with their rows and costs, as {@code nyala trace} shows it. Its form may
   * change.
   */
  @Override
  public String toString() {
    return inspection.text();
  }

  static String consoleOf(TransactionTrace trace) {
    return inOrder(trace).map(each -> each.console().toUtf8()).collect(Collectors.joining());
  }

  /** An action that failed has no receipt, and ran last. */
  private static Stream<ActionTrace> inOrder(TransactionTrace trace) {
    return trace.actionTraces().stream()
        .sorted(
            Comparator.comparingLong(
                each -> each.receipt().map(ActionReceipt::globalSequence).orElse(Long.MAX_VALUE)));
  }
}
