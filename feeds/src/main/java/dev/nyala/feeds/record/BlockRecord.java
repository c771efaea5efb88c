package dev.nyala.feeds.record;

import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.json.JsonWriter;

/**
 * The last of a block's records.
 *
 * @param contents readable only while the sink is given this record
 * @param actionCount with {@code rowCount}, how many of the block's records were selected
 */
public record BlockRecord(FeedBlock contents, long actionCount, long rowCount)
    implements FeedRecord {
  @Override
  public BlockInfo block() {
    return contents.info();
  }

  @Override
  public void writeFields(JsonWriter out) {
    BlockInfo block = block();
    block.writeFields(out, "block").key("previous").orNull(block.previous(), JsonWriter::text);
    out.key("producer").orNull(block.producer(), JsonWriter::name);
    out.field("last_irreversible_block_num", block.irreversibleNum());
    out.key("transactions").value(this::writeTransactions);
    out.field("action_count", actionCount).field("row_count", rowCount);
  }

  /** An array of their ids and receipts. */
  public void writeTransactions(JsonWriter out) {
    out.array(
        contents.transactions(),
        (to, each) ->
            BlockJson.receiptFields(to.beginObject().field("id", each.id()), each.receipt())
                .endObject());
  }
}
