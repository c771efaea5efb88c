package dev.nyala.protocol.block;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/** The form of a schedule before WTMSIG_BLOCK_SIGNATURES: one key for each producer. */
public record ProducerSchedule(long version, List<ProducerKey> producers) implements Packable {
  public ProducerSchedule {
    producers = List.copyOf(producers);
  }

  public static ProducerSchedule read(ByteReader in) {
    return new ProducerSchedule(in.readUint32(), in.readList(ProducerKey::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(version).writeList(producers);
  }

  public ProducerAuthoritySchedule toAuthoritySchedule() {
    return new ProducerAuthoritySchedule(
        version, producers.stream().map(ProducerKey::toAuthority).toList());
  }
}
