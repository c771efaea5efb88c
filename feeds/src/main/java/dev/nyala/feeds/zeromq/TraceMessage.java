package dev.nyala.feeds.zeromq;

import dev.nyala.chainbase.StateReader;
import dev.nyala.feeds.record.BlockAbis;
import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.statehistory.format.RecordedAction;
import java.util.List;
import java.util.function.Consumer;

/**
 * The JSON for one of a transaction's own actions. One action can send gigabytes of others, so what
 * does not fit is left out, and counted.
 */
final class TraceMessage {
  /** These leave room to close the message within the 8 MiB that any heap allows a JSON text. */
  private static final int TRACES_END = 6 << 20;

  private static final int BALANCES_END = 7 << 20;

  private final JsonWriter out = new JsonWriter();
  private final BlockInfo block;
  private final Digest transactionId;
  private final BlockAbis abis;
  private long omitted;

  /** The ABIs move past the actions as those are written. */
  TraceMessage(BlockInfo block, Digest transactionId, BlockAbis abis, ActionTree tree) {
    this.block = block;
    this.transactionId = transactionId;
    this.abis = abis;
    out.beginObject().key("global_action_seq").unsigned(tree.action().globalSequence());
    writePlace();
    int empty = out.key("action_trace").size();
    writeTree(tree);
    if (out.size() == empty) {
      out.nothing();
    }
  }

  JsonWriter finish(Parties parties, Balances balances, StateReader head) {
    writeWhileRoom(
        "resource_balances",
        parties.accounts(),
        account -> Balances.writeResources(out, head, account));
    writeWhileRoom(
        "currency_balances",
        parties.holdings(),
        holding -> balances.writeToken(out, head, holding));
    out.field("last_irreversible_block", Math.min(block.irreversibleNum(), block.num() - 1));
    if (omitted > 0) {
      out.field("omitted", omitted);
    }
    return out.endObject();
  }

  private <T> void writeWhileRoom(String name, List<T> all, Consumer<T> write) {
    out.key(name).beginArray();
    for (T each : all) {
      if (out.size() < BALANCES_END) {
        write.accept(each);
      } else {
        omitted++;
      }
    }
    out.endArray();
  }

  private void writeTree(ActionTree tree) {
    if (omitted > 0 || !out.writeWithin(TRACES_END, _ -> beginTrace(tree.action()))) {
      tree.forEach(
          action -> {
            abis.pass(action);
            omitted++;
          });
      return;
    }
    abis.pass(tree.action());
    out.key("inline_traces").array(tree.inline(), (_, inline) -> writeTree(inline)).endObject();
  }

  /** Times and consoles differ from node to node, and the logs leave them out by default. */
  private void beginTrace(RecordedAction action) {
    out.beginObject().key("receipt").orNull(action.receipt(), TraceJson::receipt);
    new TransactionJson(abis).action(out.key("act"), action.act());
    out.field("context_free", action.contextFree())
        .field("elapsed", 0)
        .field("console", "")
        .field("trx_id", transactionId);
    writePlace();
    out.field("producer_block_id", block.id());
    out.key("account_ram_deltas").array(action.ramDeltas(), TraceJson::ramDelta);
    out.key("except").nothing();
  }

  private void writePlace() {
    out.field("block_num", block.num()).key("block_time").orNull(block.time(), JsonWriter::text);
  }
}
