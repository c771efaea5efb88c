package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.List;

/**
 * A named authority of an account. A parent can neither change nor go before its children, so its
 * name identifies it; that of {@code owner} is empty. Snapshots add the time of last use: see
 * {@link PermissionSnapshot}.
 */
public record PermissionRow(
    long id, Name parent, Name owner, Name name, TimePoint lastUpdated, Authority auth)
    implements Packable {
  /** Takes id 0, which nodeos uses to mean "no parent". No look-up can name it. */
  public static final PermissionRow RESERVED =
      new PermissionRow(
          0,
          Name.EMPTY,
          Name.EMPTY,
          Name.EMPTY,
          TimePoint.EPOCH,
          new Authority(0, List.of(), List.of(), List.of()));

  public static PermissionRow read(long id, ByteReader in) {
    return new PermissionRow(
        id, in.readName(), in.readName(), in.readName(), in.readTimePoint(), Authority.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(parent).writeName(owner).writeName(name).writeTimePoint(lastUpdated).write(auth);
  }

  public static Key key(Name owner, Name name) {
    return Key.of(owner.bits(), name.bits());
  }

  public PermissionLevel level() {
    return new PermissionLevel(owner, name);
  }

  /** Tells whether this is one of the two permissions that every account always has. */
  boolean isBuiltIn() {
    return name.equals(SystemNames.OWNER) || name.equals(SystemNames.ACTIVE);
  }

  public PermissionRow withAuth(Authority auth, TimePoint lastUpdated) {
    return new PermissionRow(id, parent, owner, name, lastUpdated, auth);
  }
}
