package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** What an account has used of NET, CPU and RAM. */
public record ResourceUsageRow(
    Name owner, UsageAccumulator netUsage, UsageAccumulator cpuUsage, long ramUsage)
    implements Packable {

  public static ResourceUsageRow read(ByteReader in) {
    return new ResourceUsageRow(
        in.readName(), UsageAccumulator.read(in), UsageAccumulator.read(in), in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(owner).write(netUsage).write(cpuUsage).writeUint64(ramUsage);
  }

  public static Key key(Name owner) {
    return Key.of(owner.bits());
  }

  public static ResourceUsageRow unused(Name owner) {
    return new ResourceUsageRow(owner, UsageAccumulator.ZERO, UsageAccumulator.ZERO, 0);
  }

  public ResourceUsageRow withBandwidth(UsageAccumulator netUsage, UsageAccumulator cpuUsage) {
    return new ResourceUsageRow(owner, netUsage, cpuUsage, ramUsage);
  }

  public ResourceUsageRow withRamUsage(long ramUsage) {
    return new ResourceUsageRow(owner, netUsage, cpuUsage, ramUsage);
  }
}
