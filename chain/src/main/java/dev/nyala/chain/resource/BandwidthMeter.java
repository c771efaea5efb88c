package dev.nyala.chain.resource;

import static dev.nyala.chain.state.ChainConstants.MAX_ELASTIC_MULTIPLIER;
import static dev.nyala.chain.state.ChainConstants.USAGE_PRECISION;

import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.UInt128;
import java.math.BigInteger;

/**
 * Works out an account's share of CPU or NET from its weight, during one block.
 *
 * @param window the number of blocks over which an account's usage fades
 * @param blockMax what one block can really hold
 * @param virtualLimit what one block is deemed to hold, which grows while the chain is idle
 */
record BandwidthMeter(long window, long blockMax, long virtualLimit, long totalWeight) {
  static BandwidthMeter cpu(ResourceConfigRow config, ResourceStateRow totals) {
    return new BandwidthMeter(
        config.accountCpuUsageAverageWindow(),
        config.cpuLimitParameters().max(),
        totals.virtualCpuLimit(),
        totals.totalCpuWeight());
  }

  static BandwidthMeter net(ResourceConfigRow config, ResourceStateRow totals) {
    return new BandwidthMeter(
        config.accountNetUsageAverageWindow(),
        config.netLimitParameters().max(),
        totals.virtualNetLimit(),
        totals.totalNetWeight());
  }

  /** Whether an account of this weight has a limit at all. */
  boolean limits(long weight) {
    return weight >= 0 && totalWeight != 0;
  }

  boolean isHeldBackBy(long greylistLimit) {
    return greylistLimit < MAX_ELASTIC_MULTIPLIER
        && UnsignedMath.isAbove(virtualLimit, blockMax * greylistLimit);
  }

  /** What an account may still use in block {@code slot}. */
  long available(long weight, long greylistLimit, UsageAccumulator usage, long slot) {
    long share = UnsignedMath.toSigned(share(weight, greylistLimit));
    return Math.max(0, share - used(MovingAverage.valueAt(usage, slot, window)));
  }

  /** Whether an account is within its share. Unlike {@link #available}, this rounds usage down. */
  boolean covers(long weight, UsageAccumulator usage) {
    long used = UnsignedMath.scale(usage.valueEx(), window, USAGE_PRECISION);
    return !limits(weight) || !UnsignedMath.isAbove(used, share(weight, MAX_ELASTIC_MULTIPLIER));
  }

  AccountBandwidth standing(
      long weight, long greylistLimit, UsageAccumulator usage, BlockTimestamp now) {
    var lastUpdate = new BlockTimestamp(usage.lastOrdinal());
    if (!limits(weight)) {
      return new AccountBandwidth(-1, -1, -1, lastUpdate, -1);
    }
    long share = UnsignedMath.toSigned(share(weight, greylistLimit));
    long used = used(usage.valueEx());
    long slot = Math.max(now.slot(), usage.lastOrdinal());
    long currentUsed = used(MovingAverage.valueAt(usage, slot, window));
    return new AccountBandwidth(used, Math.max(0, share - used), share, lastUpdate, currentUsed);
  }

  private long share(long weight, long greylistLimit) {
    long perBlock = isHeldBackBy(greylistLimit) ? blockMax * greylistLimit : virtualLimit;
    return Math.unsignedMultiplyHigh(window, perBlock) == 0
        ? UnsignedMath.scale(window * perBlock, weight, totalWeight)
        : wideShare(window, perBlock, weight, totalWeight);
  }

  private long used(long average) {
    return UnsignedMath.toSigned(UnsignedMath.scaleUp(average, window, USAGE_PRECISION));
  }

  /** nodeos works this out in 128 bits, where it wraps. */
  private static long wideShare(long window, long perBlock, long weight, long totalWeight) {
    BigInteger share =
        UInt128.of(perBlock)
            .toBigInteger()
            .multiply(BigInteger.valueOf(window))
            .multiply(BigInteger.valueOf(weight))
            .and(UInt128.MAX.toBigInteger())
            .divide(UInt128.of(totalWeight).toBigInteger());
    return share.bitLength() > Long.SIZE ? UnsignedMath.MAX : share.longValue();
  }
}
