package dev.nyala.protocol.trace;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A change in an account's use of RAM, in bytes. */
public record AccountDelta(Name account, long delta) implements Packable {
  public static AccountDelta read(ByteReader in) {
    return new AccountDelta(in.readName(), in.readInt64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeInt64(delta);
  }
}
