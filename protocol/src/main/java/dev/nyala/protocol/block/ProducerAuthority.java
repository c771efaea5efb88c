package dev.nyala.protocol.block;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A producer and the keys that may sign its blocks. */
public record ProducerAuthority(Name producerName, BlockSigningAuthority authority)
    implements Packable {

  public static ProducerAuthority read(ByteReader in) {
    return new ProducerAuthority(in.readName(), BlockSigningAuthority.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(producerName).write(authority);
  }
}
