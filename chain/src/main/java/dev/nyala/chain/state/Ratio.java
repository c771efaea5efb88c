package dev.nyala.chain.state;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A fraction of two unsigned numbers. */
public record Ratio(long numerator, long denominator) implements Packable {

  public static Ratio read(ByteReader in) {
    return new Ratio(in.readUint64(), in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(numerator).writeUint64(denominator);
  }
}
