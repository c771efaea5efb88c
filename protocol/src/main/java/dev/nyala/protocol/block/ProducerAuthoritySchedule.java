package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/** The producers, in the order of their turns. */
public record ProducerAuthoritySchedule(long version, List<ProducerAuthority> producers)
    implements Packable {
  public static final ProducerAuthoritySchedule EMPTY = new ProducerAuthoritySchedule(0, List.of());

  public ProducerAuthoritySchedule {
    producers = List.copyOf(producers);
  }

  public static ProducerAuthoritySchedule read(ByteReader in) {
    return new ProducerAuthoritySchedule(in.readUint32(), in.readList(ProducerAuthority::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(version).writeList(producers);
  }
}
