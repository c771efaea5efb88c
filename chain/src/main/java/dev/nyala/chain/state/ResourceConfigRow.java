package dev.nyala.chain.state;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.genesis.ChainConfig;

/**
 * The elastic limits of blocks, and the number of blocks over which an account's usage is averaged.
 */
public record ResourceConfigRow(
    ElasticLimit cpuLimitParameters,
    ElasticLimit netLimitParameters,
    long accountCpuUsageAverageWindow,
    long accountNetUsageAverageWindow)
    implements Packable {
  /** The same on every chain: the genesis configuration takes over only at the end of block 2. */
  public static final ResourceConfigRow GENESIS =
      new ResourceConfigRow(
          ElasticLimit.of(200_000, 1000),
          ElasticLimit.of(1024 * 1024, 1000),
          ChainConstants.ACCOUNT_USAGE_WINDOW,
          ChainConstants.ACCOUNT_USAGE_WINDOW);

  public static ResourceConfigRow read(ByteReader in) {
    return new ResourceConfigRow(
        ElasticLimit.read(in), ElasticLimit.read(in), in.readUint32(), in.readUint32());
  }

  @Override
  public void write(ByteWriter out) {
    out.write(cpuLimitParameters)
        .write(netLimitParameters)
        .writeUint32(accountCpuUsageAverageWindow)
        .writeUint32(accountNetUsageAverageWindow);
  }

  /** With the limits that the chain's parameters give. */
  public ResourceConfigRow following(ChainConfig chain) {
    return new ResourceConfigRow(
        ElasticLimit.of(chain.maxBlockCpuUsage(), chain.targetBlockCpuUsagePct()),
        ElasticLimit.of(chain.maxBlockNetUsage(), chain.targetBlockNetUsagePct()),
        accountCpuUsageAverageWindow,
        accountNetUsageAverageWindow);
  }
}
