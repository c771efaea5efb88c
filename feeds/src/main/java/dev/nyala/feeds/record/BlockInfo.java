package dev.nyala.feeds.record;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Optional;

/**
 * What every record says of its block.
 *
 * @param previous empty where the node's logs begin
 * @param header empty if the node does not have the block itself, as that of a snapshot
 * @param irreversibleNum the last irreversible block when this one was read
 */
public record BlockInfo(
    Digest id, Optional<Digest> previous, Optional<BlockHeader> header, long irreversibleNum) {
  public long num() {
    return id.blockNum();
  }

  public boolean isReversible() {
    return num() > irreversibleNum;
  }

  public Optional<BlockTimestamp> time() {
    return header.map(BlockHeader::timestamp);
  }

  public Optional<Name> producer() {
    return header.map(BlockHeader::producer);
  }

  /** The fields with which every record begins. */
  JsonWriter writeFields(JsonWriter out, String type) {
    out.field("type", type).field("block_num", num()).field("block_id", id);
    return out.key("block_time").orNull(time(), JsonWriter::text);
  }
}
