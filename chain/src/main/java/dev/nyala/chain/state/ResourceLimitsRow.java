package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/**
 * An account's weights and RAM quota, where -1 means unlimited. A change waits in a second, pending
 * row until the block ends.
 */
public record ResourceLimitsRow(
    long id, boolean pending, Name owner, long netWeight, long cpuWeight, long ramBytes)
    implements Packable {
  /** The prefix of the pending rows. */
  public static final Key PENDING = Key.of(1);

  public static ResourceLimitsRow read(long id, boolean pending, ByteReader in) {
    return new ResourceLimitsRow(
        id, pending, in.readName(), in.readInt64(), in.readInt64(), in.readInt64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(owner).writeInt64(netWeight).writeInt64(cpuWeight).writeInt64(ramBytes);
  }

  public static Key key(boolean pending, Name owner) {
    return Key.of(pending ? 1 : 0, owner.bits());
  }

  public static ResourceLimitsRow unlimited(long id, Name owner) {
    return new ResourceLimitsRow(id, false, owner, -1, -1, -1);
  }

  public ResourceLimitsRow withLimits(long netWeight, long cpuWeight, long ramBytes) {
    return new ResourceLimitsRow(id, pending, owner, netWeight, cpuWeight, ramBytes);
  }
}
