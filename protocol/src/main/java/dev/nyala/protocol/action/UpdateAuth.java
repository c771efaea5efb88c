package dev.nyala.protocol.action;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Creates a permission or replaces its authority. */
public record UpdateAuth(Name account, Name permission, Name parent, Authority auth)
    implements NativeAction {
  public static UpdateAuth read(ByteReader in) {
    return new UpdateAuth(in.readName(), in.readName(), in.readName(), Authority.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeName(permission).writeName(parent).write(auth);
  }

  @Override
  public Name actionName() {
    return SystemNames.UPDATEAUTH;
  }
}
