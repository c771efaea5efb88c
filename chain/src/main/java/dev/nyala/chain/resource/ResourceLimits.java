package dev.nyala.chain.resource;

import static dev.nyala.chain.state.Tables.RESOURCE_CONFIG;
import static dev.nyala.chain.state.Tables.RESOURCE_LIMITS;
import static dev.nyala.chain.state.Tables.RESOURCE_STATE;
import static dev.nyala.chain.state.Tables.RESOURCE_USAGE;

import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;

/** Reads and changes the limits and the RAM usage of single accounts. A limit of -1 is none. */
public final class ResourceLimits {
  private ResourceLimits() {}

  /** Starts a new account with no usage and no limits. */
  public static void createAccount(WritableState state, Name account) {
    state.insert(
        RESOURCE_LIMITS, ResourceLimitsRow.unlimited(state.nextId(RESOURCE_LIMITS), account));
    state.inOrder(ordered -> ordered.insert(RESOURCE_USAGE, ResourceUsageRow.unused(account)));
  }

  /** The account's limits, with any change that was made in this block. */
  public static ResourceLimitsRow limitsOf(StateReader state, Name account) {
    ResourceLimitsRow limits = state.get(RESOURCE_LIMITS, ResourceLimitsRow.key(true, account));
    if (limits == null) {
      limits = state.get(RESOURCE_LIMITS, ResourceLimitsRow.key(false, account));
    }
    if (limits == null) {
      throw noSuchAccount(account);
    }
    return limits;
  }

  /**
   * Changes the account's limits at once; the chain's totals follow at the end of the block.
   *
   * @return whether its RAM limit fell, so that its usage has to be checked again
   */
  public static boolean setLimits(
      WritableState state, Name account, long ramBytes, long netWeight, long cpuWeight) {
    ResourceLimitsRow before = limitsOf(state, account);
    if (before.pending()) {
      state.update(RESOURCE_LIMITS, before.withLimits(netWeight, cpuWeight, ramBytes));
    } else {
      long id = state.nextId(RESOURCE_LIMITS);
      state.insert(
          RESOURCE_LIMITS,
          new ResourceLimitsRow(id, true, account, netWeight, cpuWeight, ramBytes));
    }
    return ramBytes >= 0 && (before.ramBytes() < 0 || ramBytes < before.ramBytes());
  }

  public static long ramUsage(StateReader state, Name account) {
    return usageOf(state, account).ramUsage();
  }

  /** Charges or refunds RAM. The limit is not checked until {@link #verifyRamUsage}. */
  public static void addRamUsage(WritableState state, Name account, long delta) {
    if (delta == 0) {
      return;
    }
    ResourceUsageRow usage = usageOf(state, account);
    long total = usage.ramUsage() + delta;
    if (UnsignedMath.isAbove(total, usage.ramUsage()) != delta > 0) {
      throw ErrorCode.TRANSACTION.because(
          "a change of " + delta + " bytes takes the RAM usage of " + account + " out of range");
    }
    state.update(RESOURCE_USAGE, usage.withRamUsage(total));
  }

  /** Refuses an account that holds more RAM than its limit. */
  public static void verifyRamUsage(StateReader state, Name account) {
    long limit = limitsOf(state, account).ramBytes();
    if (limit < 0) {
      return;
    }
    long usage = ramUsage(state, account);
    if (UnsignedMath.isAbove(usage, limit)) {
      throw ErrorCode.RAM_USAGE_EXCEEDED.because(
          "account " + account + " needs " + usage + " bytes of RAM and has " + limit);
    }
  }

  /** The account's standing in CPU, in microseconds; see {@link Greylist#limitFor}. */
  public static AccountBandwidth cpuOf(
      StateReader state, Name account, long greylistLimit, BlockTimestamp now) {
    long weight = limitsOf(state, account).cpuWeight();
    return BandwidthMeter.cpu(config(state), totals(state))
        .standing(weight, greylistLimit, usageOf(state, account).cpuUsage(), now);
  }

  /** The account's standing in NET, in bytes; see {@link Greylist#limitFor}. */
  public static AccountBandwidth netOf(
      StateReader state, Name account, long greylistLimit, BlockTimestamp now) {
    long weight = limitsOf(state, account).netWeight();
    return BandwidthMeter.net(config(state), totals(state))
        .standing(weight, greylistLimit, usageOf(state, account).netUsage(), now);
  }

  /** The chain's elastic parameters. */
  public static ResourceConfigRow config(StateReader state) {
    return state.require(RESOURCE_CONFIG, Key.EMPTY);
  }

  /** The chain's total weights, virtual limits and usage in the pending block. */
  public static ResourceStateRow totals(StateReader state) {
    return state.require(RESOURCE_STATE, Key.EMPTY);
  }

  static ResourceUsageRow usageOf(StateReader state, Name account) {
    ResourceUsageRow usage = state.get(RESOURCE_USAGE, ResourceUsageRow.key(account));
    if (usage == null) {
      throw noSuchAccount(account);
    }
    return usage;
  }

  /** A contract can name any account, and nodeos has no error of its own for a wrong one. */
  private static ChainException noSuchAccount(Name account) {
    return ErrorCode.STD.because("account " + account + " does not exist");
  }
}
