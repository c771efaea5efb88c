package dev.nyala.feeds.record;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Optional;

/**
 * A pair of a contract's key-value store, as a block left it.
 *
 * @param present false if the block removed it
 * @param table empty unless the pair is a row of one of the ABI's tables
 */
public record KeyValueRecord(
    BlockInfo block,
    boolean present,
    Name code,
    Bytes key,
    Name payer,
    Optional<Name> table,
    Value value)
    implements FeedRecord {
  @Override
  public void writeFields(JsonWriter out) {
    block
        .writeFields(out, "key_value")
        .field("present", present)
        .field("code", code)
        .field("hex_key", key)
        .field("payer", payer)
        .optionalField("table", table, JsonWriter::name);
    value.writeFields(out, "value");
  }
}
