package dev.nyala.chain.contract;

import dev.nyala.chain.execution.metering.WarmUpAllowance;
import dev.nyala.protocol.Name;
import dev.nyala.wasm.compiler.CompiledModule;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A contract that is ready to run, and how cold each of its actions is. Allowances go by action, so
 * that a busy one does not use up what a rare one needs.
 */
final class LoadedContract {
  /** Enough for HotSpot to compile a small contract's loops. */
  static final long FIRST_GRANT_MICROS = 50_000;

  private final CompiledModule module;

  /** An entry is made only when code is compiled, so callers cannot add them at will. */
  private final Map<Name, WarmUpAllowance> byAction = new ConcurrentHashMap<>();

  private volatile WarmUpAllowance lastGranted = new WarmUpAllowance();

  LoadedContract(CompiledModule module) {
    this.module = module;
  }

  CompiledModule module() {
    return module;
  }

  /** An action that needed no code of its own runs another's, and shares the newest allowance. */
  WarmUpAllowance allowanceOf(Name action) {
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
