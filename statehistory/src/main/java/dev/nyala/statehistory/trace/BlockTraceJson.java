package dev.nyala.statehistory.trace;

import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.trace.TracedBlock.TracedAction;
import dev.nyala.statehistory.trace.TracedBlock.TracedTransaction;

/** The trace API's JSON. An action that its ABI cannot decode is shown as hex alone. */
record BlockTraceJson(TracedBlock block, AbiSource abis) {
  void whole(JsonWriter out, boolean irreversible) {

    out.beginObject()
        .field("id", block.id())
        .field("number", block.id().blockNum())
        .field("previous_id", block.previous())
        .field("status", irreversible ? "irreversible" : "pending")
        .field("timestamp", block.timestamp() + "Z")
        .field("producer", block.producer());
    block
        .roots()
        .ifPresent(
            roots ->
                out.field("transaction_mroot", roots.transactionMroot())
                    .field("action_mroot", roots.actionMroot())
                    .field("schedule_version", roots.scheduleVersion()));
    out.key("transactions").array(block.transactions(), this::transaction).endObject();
  }

  void transaction(JsonWriter out, TracedTransaction transaction) {
    out.beginObject()
        .field("id", transaction.id())
        .field("block_num", block.id().blockNum())
        .field("block_time", block.timestamp())
        .field("producer_block_id", block.id());
    out.key("actions").array(transaction.actions(), this::action);
    transaction.details().ifPresent(details -> details(out, details));
    out.endObject();
  }

  private static void details(JsonWriter out, TracedBlock.Details details) {
    BlockJson.receiptFields(out, details.receipt());
    RecordedTransaction.Envelope envelope = details.envelope();
    Transaction header = envelope.header();
    out.key("signatures").array(envelope.signatures(), JsonWriter::text);
    out.key("transaction_header")
        .beginObject()
        .field("expiration", header.expiration())
        .field("ref_block_num", header.refBlockNum())
        .field("ref_block_prefix", header.refBlockPrefix())
        .field("max_net_usage_words", header.maxNetUsageWords())
        .field("max_cpu_usage_ms", header.maxCpuUsageMs())
        .field("delay_sec", header.delaySec())
        .endObject();
  }

  private void action(JsonWriter out, TracedAction action) {
    Action act = action.act();
    out.beginObject().key("global_sequence").unsigned(action.globalSequence());
    out.field("receiver", action.receiver())
        .field("account", act.account())
        .field("action", act.name());
    out.key("authorization")
        .array(
            act.authorization(),
            (to, level) ->
                to.beginObject()
                    .field("account", level.actor())
                    .field("permission", level.permission())
                    .endObject());
    out.field("data", act.data()).field("return_value", action.returnValue());
    if (abis.tryWriteField(
            out, "params", act.account(), abi -> abi.actionType(act.name()), act.data())
        && !action.returnValue().isEmpty()) {
      abis.tryWriteField(
          out,
          "return_data",
          act.account(),
          abi -> abi.resultType(act.name()),
          action.returnValue());
    }
    out.endObject();
  }
}
