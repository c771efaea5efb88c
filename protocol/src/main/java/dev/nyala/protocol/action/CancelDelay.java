package dev.nyala.protocol.action;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;

/** Withdraws a delayed transaction that has not run yet. */
public record CancelDelay(PermissionLevel cancelingAuth, Digest trxId) implements NativeAction {
  public static CancelDelay read(ByteReader in) {
    return new CancelDelay(PermissionLevel.read(in), in.readDigest());
  }

  @Override
  public void write(ByteWriter out) {
    out.write(cancelingAuth).writeDigest(trxId);
  }

  @Override
  public Name actionName() {
    return SystemNames.CANCELDELAY;
  }
}
