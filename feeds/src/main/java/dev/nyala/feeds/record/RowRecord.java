package dev.nyala.feeds.record;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.JsonWriter;

/**
 * A row of a contract's table, as a block left it.
 *
 * @param present false if the block removed it
 */
public record RowRecord(
    BlockInfo block,
    boolean present,
    Name code,
    Name scope,
    Name table,
    long primaryKey,
    Name payer,
    Value value)
    implements FeedRecord {
  @Override
  public void writeFields(JsonWriter out) {
    block
        .writeFields(out, "row")
        .field("present", present)
        .field("code", code)
        .field("scope", scope)
        .field("table", table)
        .field("primary_key", Long.toUnsignedString(primaryKey))
        .field("payer", payer);
    value.writeFields(out, "value");
  }
}
