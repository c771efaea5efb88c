package dev.nyala.protocol.action;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Creates an account with its two permissions. */
public record NewAccount(Name creator, Name name, Authority owner, Authority active)
    implements NativeAction {
  public static NewAccount read(ByteReader in) {
    return new NewAccount(in.readName(), in.readName(), Authority.read(in), Authority.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(creator).writeName(name).write(owner).write(active);
  }

  @Override
  public Name actionName() {
    return SystemNames.NEWACCOUNT;
  }
}
