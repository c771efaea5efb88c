package dev.nyala.chain.resource;

import static dev.nyala.chain.state.Tables.RESOURCE_CONFIG;
import static dev.nyala.chain.state.Tables.RESOURCE_LIMITS;
import static dev.nyala.chain.state.Tables.RESOURCE_STATE;
import static dev.nyala.chain.state.Tables.RESOURCE_USAGE;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.state.ElasticLimit;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.Ratio;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.genesis.ChainConfig;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The CPU and NET of a block, as far as it has come. Immutable.
 *
 * <p>The block's own usage is counted here and not in state, so that two transactions with
 * different payers write no row in common. {@link #charge} only checks it; {@link #plus} adds to it
 * once the transaction is committed.
 */
public final class BlockResources {
  /**
   * The steps by which a block's resources were settled.
   *
   * @param withLimits the totals with the accounts' new limits, and the block's usage still pending
   * @param newConfig null unless the block has changed it
   */
  public record Settlement(
      ResourceStateRow withLimits,
      @Nullable ResourceConfigRow newConfig,
      ResourceStateRow settled) {}

  private final long slot;
  private final BandwidthMeter cpu;
  private final BandwidthMeter net;
  private final long cpuUsed;
  private final long netUsed;

  private BlockResources(
      long slot, BandwidthMeter cpu, BandwidthMeter net, long cpuUsed, long netUsed) {
    this.slot = slot;
    this.cpu = cpu;
    this.net = net;
    this.cpuUsed = cpuUsed;
    this.netUsed = netUsed;
  }

  /** For a block that starts on this state, or goes on from the usage that was stored in it. */
  public static BlockResources of(StateReader state, BlockTimestamp time) {
    ResourceConfigRow config = ResourceLimits.config(state);
    ResourceStateRow totals = ResourceLimits.totals(state);
    return new BlockResources(
        time.slot(),
        BandwidthMeter.cpu(config, totals),
        BandwidthMeter.net(config, totals),
        totals.pendingCpuUsage(),
        totals.pendingNetUsage());
  }

  /** For a trial of a transaction, which would wait for the next block if this one were full. */
  public static void forgetUsage(WritableState state) {
    ResourceStateRow totals = ResourceLimits.totals(state);
    if (totals.pendingCpuUsage() != 0 || totals.pendingNetUsage() != 0) {
      state.update(RESOURCE_STATE, totals.withPendingUsage(0, 0));
    }
  }

  /** The microseconds that the block can still be billed. */
  public long cpuLeft() {
    return cpu.blockMax() - cpuUsed;
  }

  /** The bytes that the block can still be billed. Its maximum may take all of 64 bits. */
  public long netLeft() {
    long left = net.blockMax() - netUsed;
    return left < 0 ? Long.MAX_VALUE : left;
  }

  /** The most that each of these accounts can afford now. */
  public PayerLimits payerLimits(StateReader state, List<Name> payers, Greylist greylist) {
    long netMax = PayerLimits.UNLIMITED.net();
    long cpuMax = PayerLimits.UNLIMITED.cpu();
    boolean netGreylisted = false;
    boolean cpuGreylisted = false;
    for (Name payer : payers) {
      ResourceLimitsRow limits = ResourceLimits.limitsOf(state, payer);
      ResourceUsageRow usage = ResourceLimits.usageOf(state, payer);
      long multiple = greylist.limitFor(payer);
      if (net.limits(limits.netWeight())) {
        netMax =
            Math.min(netMax, net.available(limits.netWeight(), multiple, usage.netUsage(), slot));
        netGreylisted |= net.isHeldBackBy(multiple);
      }
      if (cpu.limits(limits.cpuWeight())) {
        cpuMax =
            Math.min(cpuMax, cpu.available(limits.cpuWeight(), multiple, usage.cpuUsage(), slot));
        cpuGreylisted |= cpu.isHeldBackBy(multiple);
      }
    }
    return new PayerLimits(netMax, cpuMax, netGreylisted, cpuGreylisted);
  }

  /** Bills each payer in full, and refuses what a payer or the block cannot afford. */
  public void charge(WritableState state, List<Name> payers, long cpuMicros, long netBytes) {
    for (Name payer : payers) {
      charge(state, payer, cpuMicros, netBytes);
    }
    if (cpuMicros > cpuLeft() || netBytes > netLeft()) {
      throw ErrorCode.BLOCK_RESOURCE_EXHAUSTED.because(
          "the block has %d us and %d bytes left, too little for %d us and %d bytes"
              .formatted(cpuLeft(), netLeft(), cpuMicros, netBytes));
    }
  }

  private void charge(WritableState state, Name payer, long cpuMicros, long netBytes) {
    ResourceUsageRow usage = ResourceLimits.usageOf(state, payer);
    ResourceLimitsRow limits = ResourceLimits.limitsOf(state, payer);
    UsageAccumulator netUsage = MovingAverage.add(usage.netUsage(), netBytes, slot, net.window());
    UsageAccumulator cpuUsage = MovingAverage.add(usage.cpuUsage(), cpuMicros, slot, cpu.window());
    if (!cpu.covers(limits.cpuWeight(), cpuUsage)) {
      throw ErrorCode.TX_CPU_USAGE_EXCEEDED.because(
          "account " + payer + " cannot afford " + cpuMicros + " us of CPU");
    }
    if (!net.covers(limits.netWeight(), netUsage)) {
      throw ErrorCode.TX_NET_USAGE_EXCEEDED.because(
          "account " + payer + " cannot afford " + netBytes + " bytes of NET");
    }
    state.update(RESOURCE_USAGE, usage.withBandwidth(netUsage, cpuUsage));
  }

  /** Returns these resources with a charge added to the block's usage. */
  public BlockResources plus(long cpuMicros, long netBytes) {
    return new BlockResources(slot, cpu, net, cpuUsed + cpuMicros, netUsed + netBytes);
  }

  /** Writes the block's usage so far to state, for readers of the pending block. */
  public void store(WritableState state) {
    state.update(RESOURCE_STATE, ResourceLimits.totals(state).withPendingUsage(netUsed, cpuUsed));
  }

  /** Settles the limits that the block changed, and adapts the virtual limits to its usage. */
  @CanIgnoreReturnValue
  public Settlement finish(WritableState state, long blockNum) {
    ResourceStateRow totals = settlePendingLimits(state).withPendingUsage(netUsed, cpuUsed);
    ResourceConfigRow newConfig = followChainConfig(state);
    ResourceConfigRow config = ResourceLimits.config(state);
    ElasticLimit netLimit = config.netLimitParameters();
    ElasticLimit cpuLimit = config.cpuLimitParameters();
    UsageAccumulator netAverage =
        MovingAverage.add(totals.averageBlockNetUsage(), netUsed, blockNum, netLimit.periods());
    UsageAccumulator cpuAverage =
        MovingAverage.add(totals.averageBlockCpuUsage(), cpuUsed, blockNum, cpuLimit.periods());
    var settled =
        new ResourceStateRow(
            netAverage,
            cpuAverage,
            0,
            0,
            totals.totalNetWeight(),
            totals.totalCpuWeight(),
            totals.totalRamBytes(),
            adapt(totals.virtualNetLimit(), netAverage, netLimit),
            adapt(totals.virtualCpuLimit(), cpuAverage, cpuLimit));
    state.update(RESOURCE_STATE, settled);
    return new Settlement(totals, newConfig, settled);
  }

  private static ResourceStateRow settlePendingLimits(WritableState state) {
    ResourceStateRow totals = ResourceLimits.totals(state);
    for (ResourceLimitsRow pending :
        state.ascending(RESOURCE_LIMITS, KeyRange.prefix(ResourceLimitsRow.PENDING))) {
      ResourceLimitsRow old =
          state.require(RESOURCE_LIMITS, ResourceLimitsRow.key(false, pending.owner()));
      totals =
          totals.withTotals(
              replace(totals.totalNetWeight(), old.netWeight(), pending.netWeight()),
              replace(totals.totalCpuWeight(), old.cpuWeight(), pending.cpuWeight()),
              replace(totals.totalRamBytes(), old.ramBytes(), pending.ramBytes()));
      state.update(
          RESOURCE_LIMITS,
          old.withLimits(pending.netWeight(), pending.cpuWeight(), pending.ramBytes()));
      state.remove(RESOURCE_LIMITS, pending);
    }
    return totals;
  }

  private static long replace(long total, long oldPart, long newPart) {
    return UnsignedMath.add(
        UnsignedMath.subtract(total, Math.max(0, oldPart)), Math.max(0, newPart));
  }

  /** Returns the new configuration, or null if it stays as it is. */
  private static @Nullable ResourceConfigRow followChainConfig(WritableState state) {
    ChainConfig chain = GlobalPropertyRow.of(state).configuration();
    ResourceConfigRow before = ResourceLimits.config(state);
    ResourceConfigRow after = before.following(chain);
    if (after.equals(before)) { // An unchanged row must not show up in state history.
      return null;
    }
    state.update(RESOURCE_CONFIG, after);
    return after;
  }

  private static long adapt(long virtualLimit, UsageAccumulator average, ElasticLimit limit) {
    boolean congested = MovingAverage.perPeriod(average.valueEx()) > limit.target();
    Ratio rate = congested ? limit.contractRate() : limit.expandRate();
    long moved = UnsignedMath.timesRatio(virtualLimit, rate.numerator(), rate.denominator());
    long atLeastMax = UnsignedMath.isAbove(moved, limit.max()) ? moved : limit.max();
    long ceiling = limit.max() * limit.maxMultiplier();
    return UnsignedMath.isAbove(atLeastMax, ceiling) ? ceiling : atLeastMax;
  }
}
