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
 * The terms on which CPU or NET is shared out during one block.
 *
 * @param window the number of blocks over which an account's usage fades
 * @param blockMax what one block can really hold
 * @param virtualLimit what one block is deemed to hold, which grows while the chain is idle
 */
record Meter(long window, long blockMax, long virtualLimit, long totalWeight) {
  static Meter cpu(ResourceConfigRow config, ResourceStateRow totals) {
    return new Meter(
        config.accountCpuUsageAverageWindow(),
        config.cpuLimitParameters().max(),
        totals.virtualCpuLimit(),
        totals.totalCpuWeight());
  }

  static Meter net(ResourceConfigRow config, ResourceStateRow totals) {
    return new Meter(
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
        && Unsigned.isAbove(virtualLimit, blockMax * greylistLimit);
  }

  /** What an account may still use in block {@code slot}. */
  long available(long weight, long greylistLimit, UsageAccumulator usage, long slot) {
    long share = Unsigned.toSigned(share(weight, greylistLimit));
    return Math.max(0, share - used(MovingAverage.valueAt(usage, slot, window)));
  }

  /** Whether an account is within its share. Unlike {@link #available}, this rounds usage down. */
  boolean covers(long weight, UsageAccumulator usage) {
    long used = Unsigned.scale(usage.valueEx(), window, USAGE_PRECISION);
    return !limits(weight) || !Unsigned.isAbove(used, share(weight, MAX_ELASTIC_MULTIPLIER));
  }

  Bandwidth standing(long weight, long greylistLimit, UsageAccumulator usage, BlockTimestamp now) {
    var lastUpdate = new BlockTimestamp(usage.lastOrdinal());
    if (!limits(weight)) {
      return new Bandwidth(-1, -1, -1, lastUpdate, -1);
    }
    long share = Unsigned.toSigned(share(weight, greylistLimit));
    long used = used(usage.valueEx());
    long slot = Math.max(now.slot(), usage.lastOrdinal());
    long currentUsed = used(MovingAverage.valueAt(usage, slot, window));
    return new Bandwidth(used, Math.max(0, share - used), share, lastUpdate, currentUsed);
  }

  private long share(long weight, long greylistLimit) {
    long perBlock = isHeldBackBy(greylistLimit) ? blockMax * greylistLimit : virtualLimit;
    return Math.unsignedMultiplyHigh(window, perBlock) == 0
        ? Unsigned.scale(window * perBlock, weight, totalWeight)
        : wideShare(window, perBlock, weight, totalWeight);
  }

  private long used(long average) {
    return Unsigned.toSigned(Unsigned.scaleUp(average, window, USAGE_PRECISION));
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
    return share.bitLength() > Long.SIZE ? Unsigned.MAX : share.longValue();
  }
}
