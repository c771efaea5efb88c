package dev.nyala.protocol.authority;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** What another account's permission counts towards a threshold. */
public record PermissionLevelWeight(PermissionLevel permission, int weight) implements Packable {
  public static PermissionLevelWeight read(ByteReader in) {
    return new PermissionLevelWeight(PermissionLevel.read(in), in.readUint16());
  }

  @Override
  public void write(ByteWriter out) {
    out.write(permission).writeUint16(weight);
  }
}
