package dev.nyala.chain.execution.metering;

import dev.nyala.protocol.Name;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps the JVM's warm-up out of bills. HotSpot runs new code ten or more times slower than it will
 * later, so such a transaction is billed what its counted work takes in warm code.
 *
 * <p>A contract could make the count too low, so excused time is taken from two funds: the {@link
 * WarmUpAllowance} of the code that ran, and a reserve that bounds the whole node's loss. When
 * either is empty, the bill is the measured time. Any thread may use this.
 */
public final class WarmUp {
  /** The reserve is refilled with a fifth of the time that passes. */
  static final int RESERVE_SHARE = 5;

  /** Each run spends at least this, so that an allowance runs out even if nothing is excused. */
  static final long RUN_MICROS = 20;

  /** For the code that every transaction passes through. */
  static final long COMMON_PATH_MICROS = 3_000_000;

  private static final long NATIVE_ACTION_MICROS = 1_000_000;

  private final WarmUpAllowance commonPath = allowanceOf(COMMON_PATH_MICROS);
  private final Map<Name, WarmUpAllowance> nativeActions = new ConcurrentHashMap<>();
  private final WarmUpAllowance reserve = allowanceOf(WarmUpAllowance.MICROS_MAX);
  private long refilledAt = Long.MAX_VALUE;

  private static WarmUpAllowance allowanceOf(long micros) {
    var allowance = new WarmUpAllowance();
    allowance.grant(micros);
    return allowance;
  }

  WarmUpAllowance commonPath() {
    return commonPath;
  }

  /** For an action that the node itself implements, of which there are only a few. */
  WarmUpAllowance nativeAction(Name name) {
    return nativeActions.computeIfAbsent(name, _ -> allowanceOf(NATIVE_ACTION_MICROS));
  }

  /** The most that a run of this code may be excused now. */
  long available(WarmUpAllowance code) {
    return Math.min(code.left(), reserve.left());
  }

  /** Notes what a run was excused. */
  void spend(WarmUpAllowance code, long excused) {
    code.spend(Math.max(excused, RUN_MICROS));
    reserve.spend(excused);
  }

  /** Adds the reserve's share of the time since the last call. */
  synchronized void refill(long now) {
    if (now > refilledAt) {
      reserve.grant((now - refilledAt) / RESERVE_SHARE);
    }
    refilledAt = refilledAt == Long.MAX_VALUE ? now : Math.max(refilledAt, now);
  }
}
