package dev.nyala.statehistory.actions;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.statehistory.log.PlainContent;
import java.util.Optional;

/**
 * A block that has kept actions.
 *
 * @param producerBlockId as its traces have it: a producer's own lack it
 * @param origin empty if the node lacked the block when it converted its actions from format 1
 * @param logged present if the log of traces has parts of its actions
 */
public record KeptBlock(
    long firstSequence,
    BlockTimestamp time,
    Optional<Digest> producerBlockId,
    Optional<Origin> origin,
    Optional<Logged> logged)
    implements Packable {
  /** Which block it is, and whose. */
  public record Origin(Digest id, Name producer) {}

  /** Its entry in the log of traces. */
  public record Logged(long link, PlainContent content) {}

  static KeptBlock read(byte[] stored) {
    var in = new ByteReader(stored);
    return new KeptBlock(
        in.readUint64(),
        in.readBlockTimestamp(),
        in.readOptional(ByteReader::readDigest),
        in.readOptional(each -> new Origin(each.readDigest(), each.readName())),
        in.readOptional(each -> new Logged(each.readVarUint32(), PlainContent.read(each))));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(firstSequence).writeBlockTimestamp(time);
    out.writeOptional(producerBlockId, ByteWriter::writeDigest);
    out.writeOptional(origin, (to, each) -> to.writeDigest(each.id()).writeName(each.producer()));
    out.writeOptional(logged, (to, each) -> to.writeVarUint32(each.link()).write(each.content()));
  }
}
