package dev.nyala.protocol.block;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PublicKey;

/** A producer and its one signing key, as schedules held them before WTMSIG_BLOCK_SIGNATURES. */
public record ProducerKey(Name producerName, PublicKey blockSigningKey) implements Packable {
  public static ProducerKey read(ByteReader in) {
    return new ProducerKey(in.readName(), PublicKey.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(producerName).write(blockSigningKey);
  }

  public ProducerAuthority toAuthority() {
    return new ProducerAuthority(producerName, BlockSigningAuthority.of(blockSigningKey));
  }
}
