package dev.nyala.feeds.elasticsearch;

import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.BlockRecord;
import dev.nyala.feeds.record.Value;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Optional;

/**
 * One item of a bulk request.
 *
 * @param document empty to delete it
 * @param action the record behind the document, while that holds what a contract has shaped
 */
record Operation(Index index, String id, Optional<Bytes> document, Optional<ActionRecord> action) {
  /** Each value in it is a term to index, and a contract could bring a million. */
  private static final int MAX_INDEXED_BYTES = 256 << 10;

  static Operation deleting(Index index, String id) {
    return new Operation(index, id, Optional.empty(), Optional.empty());
  }

  static Operation indexing(BlockRecord block) {
    return new Operation(
        Index.BLOCKS,
        Long.toString(block.block().num()),
        Optional.of(block.json()),
        Optional.empty());
  }

  static Operation indexing(ActionRecord action) {
    return action.data().json().map(Bytes::size).orElse(0) > MAX_INDEXED_BYTES
        ? indexingAsText(action)
        : new Operation(
            Index.ACTIONS, idOf(action), Optional.of(action.json()), Optional.of(action));
  }

  /**
   * With the decoded values as strings, which are stored and not indexed. That is for what
   * Elasticsearch refuses: data that is no object, or whose fields' names are repeated, very long
   * or hold a NUL.
   */
  static Operation indexingAsText(ActionRecord action) {
    var out = new JsonWriter().beginObject();
    new ActionRecord(
            action.block(),
            action.transactionId(),
            action.action(),
            Value.undecoded(action.data().raw()),
            Value.undecoded(action.returnValue().raw()))
        .writeFields(out);
    out.optionalField("data_text", action.data().json(), JsonWriter::utf8);
    out.optionalField("return_value_text", action.returnValue().json(), JsonWriter::utf8);
    return new Operation(
        Index.ACTIONS, idOf(action), Optional.of(out.endObject().toBytes()), Optional.empty());
  }

  private static String idOf(ActionRecord action) {
    return Long.toUnsignedString(action.action().globalSequence());
  }

  long size() {
    return document.map(Bytes::size).orElse(0);
  }
}
