package dev.nyala.feeds.record;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;

/** One thing that happened in a block. Its JSON is a released format. */
public sealed interface FeedRecord extends JsonContent
    permits ActionRecord, RowRecord, KeyValueRecord, BlockRecord {
  BlockInfo block();

  /** Into an object that is open. */
  void writeFields(JsonWriter out);

  @Override
  default void write(JsonWriter out) {
    writeFields(out.beginObject());
    out.endObject();
  }

  default Bytes json() {
    return new JsonWriter().value(this).toBytes();
  }

  /** Tells consumers to drop all that they have of the blocks after this one. */
  static Bytes undoJson(Digest lastKept) {
    return new JsonWriter()
        .beginObject()
        .field("type", "undo")
        .field("block_num", lastKept.blockNum())
        .field("block_id", lastKept)
        .endObject()
        .toBytes();
  }
}
