package dev.nyala.chain.state;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.genesis.ChainConfig;

/**
 * How a block's virtual capacity shrinks while average usage is above the target, and grows while
 * it is not.
 */
public record ElasticLimit(
    long target, long max, long periods, long maxMultiplier, Ratio contractRate, Ratio expandRate)
    implements Packable {
  private static final Ratio SLOWLY_DOWN = new Ratio(99, 100);
  private static final Ratio SLOWLY_UP = new Ratio(1000, 999);

  public static ElasticLimit read(ByteReader in) {
    return new ElasticLimit(
        in.readUint64(),
        in.readUint64(),
        in.readUint32(),
        in.readUint32(),
        Ratio.read(in),
        Ratio.read(in));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeUint64(target)
        .writeUint64(max)
        .writeUint32(periods)
        .writeUint32(maxMultiplier)
        .write(contractRate)
        .write(expandRate);
  }

  /**
   * The limit that every chain uses for a block maximum and a target in hundredths of a percent.
   */
  public static ElasticLimit of(long max, long targetPercent) {
    long target = Long.divideUnsigned(max * targetPercent, ChainConfig.PERCENT_100);
    return new ElasticLimit(
        target,
        max,
        ChainConstants.BLOCK_USAGE_WINDOW,
        ChainConstants.MAX_ELASTIC_MULTIPLIER,
        SLOWLY_DOWN,
        SLOWLY_UP);
  }
}
