package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** A permission as a snapshot lists it: with the time of its last use. */
public record PermissionSnapshot(PermissionRow permission, TimePoint lastUsed) implements Packable {
  public static PermissionSnapshot of(StateReader state, PermissionRow permission) {
    // In nodeos the reserved permission shares the usage row of the first real one.
    PermissionRow used =
        permission.id() == 0 ? state.require(Tables.PERMISSIONS_BY_ID, Key.of(1)) : permission;
    Key key = PermissionUsageRow.key(used.owner(), used.name());
    return new PermissionSnapshot(
        permission, state.require(Tables.PERMISSION_USAGE, key).lastUsed());
  }

  public static PermissionSnapshot read(long id, ByteReader in) {
    Name parent = in.readName();
    Name owner = in.readName();
    Name name = in.readName();
    TimePoint lastUpdated = in.readTimePoint();
    TimePoint lastUsed = in.readTimePoint();
    return new PermissionSnapshot(
        new PermissionRow(id, parent, owner, name, lastUpdated, Authority.read(in)), lastUsed);
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(permission.parent()).writeName(permission.owner()).writeName(permission.name());
    out.writeTimePoint(permission.lastUpdated()).writeTimePoint(lastUsed).write(permission.auth());
  }

  /** The usage row to store beside the permission, unless that is the reserved one. */
  public PermissionUsageRow usage() {
    return new PermissionUsageRow(permission.owner(), permission.name(), lastUsed);
  }
}
