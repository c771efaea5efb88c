package dev.nyala.chain.state;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** The chain's totals of usage and weight, and the virtual capacity that follows from them. */
public record ResourceStateRow(
    UsageAccumulator averageBlockNetUsage,
    UsageAccumulator averageBlockCpuUsage,
    long pendingNetUsage,
    long pendingCpuUsage,
    long totalNetWeight,
    long totalCpuWeight,
    long totalRamBytes,
    long virtualNetLimit,
    long virtualCpuLimit)
    implements Packable {
  /** A chain starts as if congested, and its capacity grows from there. */
  public static final ResourceStateRow GENESIS =
      new ResourceStateRow(
          UsageAccumulator.ZERO,
          UsageAccumulator.ZERO,
          0,
          0,
          0,
          0,
          0,
          ResourceConfigRow.GENESIS.netLimitParameters().max(),
          ResourceConfigRow.GENESIS.cpuLimitParameters().max());

  public static ResourceStateRow read(ByteReader in) {
    return new ResourceStateRow(
        UsageAccumulator.read(in),
        UsageAccumulator.read(in),
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64(),
        in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.write(averageBlockNetUsage)
        .write(averageBlockCpuUsage)
        .writeUint64(pendingNetUsage)
        .writeUint64(pendingCpuUsage)
        .writeUint64(totalNetWeight)
        .writeUint64(totalCpuWeight)
        .writeUint64(totalRamBytes)
        .writeUint64(virtualNetLimit)
        .writeUint64(virtualCpuLimit);
  }

  public ResourceStateRow withPendingUsage(long pendingNetUsage, long pendingCpuUsage) {
    return new ResourceStateRow(
        averageBlockNetUsage,
        averageBlockCpuUsage,
        pendingNetUsage,
        pendingCpuUsage,
        totalNetWeight,
        totalCpuWeight,
        totalRamBytes,
        virtualNetLimit,
        virtualCpuLimit);
  }

  public ResourceStateRow withTotals(long totalNetWeight, long totalCpuWeight, long totalRamBytes) {
    return new ResourceStateRow(
        averageBlockNetUsage,
        averageBlockCpuUsage,
        pendingNetUsage,
        pendingCpuUsage,
        totalNetWeight,
        totalCpuWeight,
        totalRamBytes,
        virtualNetLimit,
        virtualCpuLimit);
  }
}
