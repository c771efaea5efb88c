package dev.nyala.protocol.action;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Removes what a {@link LinkAuth} set. */
public record UnlinkAuth(Name account, Name code, Name type) implements NativeAction {
  public static UnlinkAuth read(ByteReader in) {
    return new UnlinkAuth(in.readName(), in.readName(), in.readName());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeName(code).writeName(type);
  }

  @Override
  public Name actionName() {
    return SystemNames.UNLINKAUTH;
  }
}
