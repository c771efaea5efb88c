package dev.nyala.statehistory.actions;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Optional;

/**
 * A block whose kept actions are indexed for search.
 *
 * @param origin empty if the node lacked the block when it indexed it
 */
public record IndexedBlock(
    long firstSequence, long lastSequence, BlockTimestamp time, Optional<Origin> origin)
    implements Packable {
  /** Which block it is, and whose. */
  public record Origin(Digest id, Name producer) {}

  static IndexedBlock read(byte[] stored) {
    var in = new ByteReader(stored);
    return new IndexedBlock(
        in.readUint64(),
        in.readUint64(),
        in.readBlockTimestamp(),
        in.readOptional(each -> new Origin(each.readDigest(), each.readName())));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(firstSequence).writeUint64(lastSequence).writeBlockTimestamp(time);
    out.writeOptional(origin, (to, each) -> to.writeDigest(each.id()).writeName(each.producer()));
  }
}
