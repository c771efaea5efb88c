package dev.nyala.chain.contract;

import dev.nyala.chain.execution.metering.WarmUpAllowance;
import dev.nyala.protocol.Name;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The warm-up time that one contract may be excused. Each action has its own allowance, so that a
 * busy action does not use up what a rare one needs.
 */
final class ActionAllowances {
  /** Enough for HotSpot to compile a small contract's loops. */
  private static final long FIRST_GRANT_MICROS = 50_000;

  /** An entry is made only when code is compiled, so callers cannot add them at will. */
  private final Map<Name, WarmUpAllowance> byAction = new ConcurrentHashMap<>();

  private volatile WarmUpAllowance lastGranted = new WarmUpAllowance();

  /** An action for which nothing was compiled shares the allowance that was granted last. */
  WarmUpAllowance of(Name action) {
    return byAction.getOrDefault(action, lastGranted);
  }

  /** Adds to the allowance of an action for which code was compiled. */
  void grant(Name action, long micros) {
    long first = byAction.isEmpty() ? FIRST_GRANT_MICROS : 0;
    WarmUpAllowance allowance = byAction.computeIfAbsent(action, _ -> new WarmUpAllowance());
    allowance.grant(first + micros);
    lastGranted = allowance;
  }
}
