package dev.nyala.client;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A block, by its number and its id. */
public record BlockPosition(long number, Digest id) implements Packable {
  static BlockPosition read(ByteReader in) {
    return new BlockPosition(in.readUint32(), in.readDigest());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(number).writeDigest(id);
  }
}
