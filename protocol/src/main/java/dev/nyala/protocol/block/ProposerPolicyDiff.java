package dev.nyala.protocol.block;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A new {@link ProposerPolicy}, as a change to the one proposed before it. */
public record ProposerPolicyDiff(
    long version, BlockTimestamp proposalTime, OrderedDiff<ProducerAuthority> producerAuthDiff)
    implements Packable {

  public static ProposerPolicyDiff read(ByteReader in) {
    return new ProposerPolicyDiff(
        in.readUint32(), in.readBlockTimestamp(), OrderedDiff.read(in, ProducerAuthority::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(version).writeBlockTimestamp(proposalTime).write(producerAuthDiff);
  }
}
