package dev.nyala.protocol.action;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Replaces an account's contract, or removes it if the code is empty. */
public record SetCode(Name account, int vmtype, int vmversion, Bytes code) implements NativeAction {
  public static SetCode read(ByteReader in) {
    return new SetCode(in.readName(), in.readUint8(), in.readUint8(), in.readBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeUint8(vmtype).writeUint8(vmversion).writeBytes(code);
  }

  @Override
  public Name actionName() {
    return SystemNames.SETCODE;
  }
}
