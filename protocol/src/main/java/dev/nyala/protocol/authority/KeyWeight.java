package dev.nyala.protocol.authority;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.PublicKey;

/** What a signature by {@code key} counts towards a threshold. */
public record KeyWeight(PublicKey key, int weight) implements Packable {
  public static KeyWeight read(ByteReader in) {
    return new KeyWeight(PublicKey.read(in), in.readUint16());
  }

  @Override
  public void write(ByteWriter out) {
    out.write(key).writeUint16(weight);
  }
}
