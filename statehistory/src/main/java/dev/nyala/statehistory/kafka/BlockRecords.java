package dev.nyala.statehistory.kafka;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.execution.trace.PayloadStore;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chainbase.ScratchMemory;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.RecordedBlock;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns one block into JSON records: its actions, its rows, and last the block itself. The order is
 * always the same.
 */
final class BlockRecords {
  /** A value whose JSON would pass this is published as hex alone. */
  private static final int MAX_DECODED_BYTES = 4 << 20;

  /** Takes records. One that it has no use for need not be written. */
  interface Target {
    void accept(Topic topic, String key, JsonContent value);
  }

  private final Digest id;
  private final RecordedBlock block;
  private final Optional<BlockHeader> header;
  private final BlockAbis abis;
  private final PayloadStore payloads;
  private long actionCount;
  private long rowCount;

  BlockRecords(RecordedBlock block, BlockAbis abis, ScratchMemory scratch) {
    this.id = requireNonNull(block.id());
    this.block = block;
    this.header =
        Optional.ofNullable(block.packed()).map(packed -> BlockHeader.read(new ByteReader(packed)));
    this.abis = abis;
    this.payloads = new PayloadStore(scratch);
  }

  /** Tells consumers to drop all that they have of the blocks after this one. */
  static Bytes undo(Digest lastKept) {
    return new JsonWriter()
        .beginObject()
        .field("type", "undo")
        .field("block_num", lastKept.blockNum())
        .field("block_id", lastKept)
        .endObject()
        .toBytes();
  }

  void writeTo(Target target) throws IOException {
    List<RecordedTransaction> transactions = transactions();
    for (RecordedTransaction transaction : transactions) {
      for (RecordedAction action : transaction.executedActions()) {
        target.accept(
            Topic.ACTIONS,
            action.receiver().toString(),
            out -> action(out, transaction.id(), action));
        abis.pass(action);
        actionCount++;
      }
    }
    try (var in = new DeltaReader(requireNonNull(block.entries().get(LogKind.DELTAS)).open())) {
      for (String table; (table = in.nextTable()) != null; ) {
        boolean isRows = table.equals(DeltaReader.CONTRACT_ROW);
        if (isRows || table.equals(DeltaReader.KEY_VALUE)) {
          for (DeltaRow row; (row = in.nextRow()) != null; rowCount++) {
            if (isRows) {
              row(target, row);
            } else {
              keyValue(target, row);
            }
          }
        }
      }
    }
    target.accept(Topic.BLOCKS, Long.toString(id.blockNum()), out -> summary(out, transactions));
  }

  private List<RecordedTransaction> transactions() throws IOException {
    LogEntry traces = block.entries().get(LogKind.TRACES);
    if (traces == null) {
      return List.of();
    }
    try (InputStream in = traces.open()) {
      return RecordedTransaction.readAll(
          new ValueStream(in, 0), action -> action.holding(payloads::hold));
    }
  }

  private void action(JsonWriter out, Digest transactionId, RecordedAction action) {
    Action act = action.act();
    begin(out, "action")
        .field("trx_id", transactionId)
        .key("global_sequence")
        .unsigned(action.globalSequence());
    out.field("action_ordinal", action.ordinal())
        .field("creator_action_ordinal", action.creatorOrdinal());
    out.field("receiver", action.receiver())
        .field("account", act.account())
        .field("name", act.name())
        .field("context_free", action.contextFree());
    out.key("authorization").array(act.authorization(), AuthorityJson::level);
    decoded(out, "data", act.account(), abi -> abi.actionType(act.name()), act.data());
    out.field("hex_data", act.data());
    if (!action.returnValue().isEmpty()) {
      decoded(
          out,
          "return_value",
          act.account(),
          abi -> abi.resultType(act.name()),
          action.returnValue());
      out.field("hex_return_value", action.returnValue());
    }
    out.endObject();
  }

  private void row(Target target, DeltaRow delta) {
    ByteReader in = delta.fields();
    Name code = in.readName();
    target.accept(
        Topic.ROWS,
        code.toString(),
        out -> {
          begin(out, "row")
              .field("present", delta.present())
              .field("code", code)
              .field("scope", in.readName());
          Name table = in.readName();
          ContractRow row = ContractRow.read(0, in);
          out.field("table", table)
              .field("primary_key", Long.toUnsignedString(row.primaryKey()))
              .field("payer", row.payer());
          decoded(out, "value", code, abi -> abi.tableType(table), row.value());
          out.field("hex_value", row.value()).endObject();
        });
  }

  private void keyValue(Target target, DeltaRow delta) {
    KeyValueRow row = KeyValueRow.read(delta.fields());
    target.accept(
        Topic.ROWS,
        row.contract().toString(),
        out -> {
          begin(out, "key_value")
              .field("present", delta.present())
              .field("code", row.contract())
              .field("hex_key", row.key())
              .field("payer", row.payer());
          abis.tableOf(row)
              .ifPresent(
                  table -> {
                    out.field("table", table.name());
                    decoded(out, "value", row.contract(), _ -> table.type(), row.value());
                  });
          out.field("hex_value", row.value()).endObject();
        });
  }

  private void summary(JsonWriter out, List<RecordedTransaction> transactions) {
    begin(out, "block")
        .key("previous")
        .orNull(Optional.ofNullable(block.previous()), JsonWriter::text);
    out.key("producer").orNull(header.map(BlockHeader::producer), JsonWriter::text);
    out.field("last_irreversible_block_num", block.tip().irreversible().blockNum());
    out.key("transactions")
        .array(
            transactions,
            (to, each) ->
                BlockJson.receiptFields(to.beginObject().field("id", each.id()), each.receipt())
                    .endObject());
    out.field("action_count", actionCount).field("row_count", rowCount).endObject();
  }

  private JsonWriter begin(JsonWriter out, String type) {
    out.beginObject().field("type", type).field("block_num", id.blockNum()).field("block_id", id);
    return out.key("block_time").orNull(header.map(BlockHeader::timestamp), JsonWriter::text);
  }

  private void decoded(
      JsonWriter out,
      String field,
      Name account,
      Function<Abi, @Nullable String> typeOf,
      Bytes data) {
    int before = out.size();
    if (abis.tryWriteField(out, field, account, typeOf, data)
        && out.size() - before > MAX_DECODED_BYTES) {
      out.truncate(before);
    }
  }
}
