package dev.nyala.statehistory.trace;

import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.RecordedTransaction;

/** The trace API's JSON. An action that its ABI cannot decode is shown as hex alone. */
record BlockTraceJson(BlockTrace block, AbiSource abis) {
  void whole(JsonWriter out, boolean irreversible) {
    BlockHeader header = block.header();
    out.beginObject()
        .field("id", block.id())
        .field("number", header.blockNum())
        .field("previous_id", header.previous())
        .field("status", irreversible ? "irreversible" : "pending")
        .field("timestamp", header.timestamp() + "Z")
        .field("producer", header.producer())
        .field("transaction_mroot", header.transactionMroot())
        .field("action_mroot", header.actionMroot())
        .field("schedule_version", header.scheduleVersion());
    out.key("transactions").array(block.transactions(), this::transaction).endObject();
  }

  void transaction(JsonWriter out, RecordedTransaction transaction) {
    out.beginObject()
        .field("id", transaction.id())
        .field("block_num", block.id().blockNum())
        .field("block_time", block.header().timestamp())
        .field("producer_block_id", block.id());
    out.key("actions")
        .array(
            transaction.executedActions().stream().filter(action -> !action.contextFree()).toList(),
            this::action);
    BlockJson.receiptFields(out, transaction.receipt());
    RecordedTransaction.Envelope envelope = transaction.envelope().orElseThrow();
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
    out.endObject();
  }

  private void action(JsonWriter out, RecordedAction action) {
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
