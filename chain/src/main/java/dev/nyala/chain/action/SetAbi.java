package dev.nyala.chain.action;

import dev.nyala.chain.state.SystemNames;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Replaces an account's ABI. */
public record SetAbi(Name account, Bytes abi) implements NativeAction {
  public static SetAbi read(ByteReader in) {
    return new SetAbi(in.readName(), in.readBytes());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeBytes(abi);
  }

  @Override
  public Name actionName() {
    return SystemNames.SETABI;
  }
}
