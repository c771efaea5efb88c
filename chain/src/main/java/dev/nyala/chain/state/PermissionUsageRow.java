package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * When a permission last authorized a transaction. It is apart from the permission because it
 * changes so often.
 */
public record PermissionUsageRow(Name owner, Name name, TimePoint lastUsed) implements Packable {

  public static PermissionUsageRow read(ByteReader in) {
    return new PermissionUsageRow(in.readName(), in.readName(), in.readTimePoint());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(owner).writeName(name).writeTimePoint(lastUsed);
  }

  public static Key key(Name owner, Name name) {
    return PermissionRow.key(owner, name);
  }

  public PermissionUsageRow withLastUsed(TimePoint lastUsed) {
    return new PermissionUsageRow(owner, name, lastUsed);
  }
}
