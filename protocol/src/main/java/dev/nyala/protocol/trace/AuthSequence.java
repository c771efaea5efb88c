package dev.nyala.protocol.trace;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** How many actions an account has authorized, this one included. */
public record AuthSequence(Name account, long sequence) implements Packable {
  public static AuthSequence read(ByteReader in) {
    return new AuthSequence(in.readName(), in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeUint64(sequence);
  }
}
