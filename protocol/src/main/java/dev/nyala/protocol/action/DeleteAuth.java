package dev.nyala.protocol.action;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Removes a permission. */
public record DeleteAuth(Name account, Name permission) implements NativeAction {
  public static DeleteAuth read(ByteReader in) {
    return new DeleteAuth(in.readName(), in.readName());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeName(permission);
  }

  @Override
  public Name actionName() {
    return SystemNames.DELETEAUTH;
  }
}
