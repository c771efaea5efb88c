package dev.nyala.chain.control;

import dev.nyala.chain.activation.FeatureActivator;
import dev.nyala.chain.contract.WasmContracts;
import dev.nyala.chain.execution.Engine;
import dev.nyala.chain.execution.ExecutionClock;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.system.NativeActions;

/** Puts together what executes transactions. */
public final class Engines {
  private Engines() {}

  public static Engine of(FeatureCatalog features, ExecutionClock clock) {
    return new Engine(
        new WasmContracts(/* notesStacks= */ false),
        new NativeActions(),
        new FeatureActivator(features, HostFunctions::namesAddedBy),
        clock,
        /* keepsValidators= */ false);
  }

  /**
   * For a chain that one node runs alone, whose failures say where in the contract they happened.
   */
  public static Engine forDevelopment(FeatureCatalog features) {
    return new Engine(
        new WasmContracts(/* notesStacks= */ true),
        new NativeActions(),
        new FeatureActivator(features, HostFunctions::namesAddedBy),
        ExecutionClock.system(),
        /* keepsValidators= */ true);
  }

  public static Engine standard() {
    return of(FeatureCatalog.DEFAULT, ExecutionClock.system());
  }
}
