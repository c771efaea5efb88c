package dev.nyala.protocol.authority;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** What a delay of at least {@code waitSec} seconds counts towards a threshold. */
public record WaitWeight(long waitSec, int weight) implements Packable {
  public static WaitWeight read(ByteReader in) {
    return new WaitWeight(in.readUint32(), in.readUint16());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint32(waitSec).writeUint16(weight);
  }
}
