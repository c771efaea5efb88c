package dev.nyala.protocol.action;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Sets the least permission for one of a contract's actions, or for all if the type is empty. */
public record LinkAuth(Name account, Name code, Name type, Name requirement)
    implements NativeAction {
  public static LinkAuth read(ByteReader in) {
    return new LinkAuth(in.readName(), in.readName(), in.readName(), in.readName());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeName(code).writeName(type).writeName(requirement);
  }

  @Override
  public Name actionName() {
    return SystemNames.LINKAUTH;
  }
}
