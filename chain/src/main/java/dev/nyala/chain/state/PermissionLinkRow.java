package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * The least permission with which an account may send an action. An empty message type stands for
 * all of the contract's actions.
 */
public record PermissionLinkRow(
    long id, Name account, Name code, Name messageType, Name requiredPermission)
    implements Packable {

  public static PermissionLinkRow read(long id, ByteReader in) {
    return new PermissionLinkRow(id, in.readName(), in.readName(), in.readName(), in.readName());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(account).writeName(code).writeName(messageType).writeName(requiredPermission);
  }

  public static Key key(Name account, Name code, Name messageType) {
    return Key.of(account.bits(), code.bits(), messageType.bits());
  }

  public PermissionLinkRow withRequiredPermission(Name requiredPermission) {
    return new PermissionLinkRow(id, account, code, messageType, requiredPermission);
  }
}
