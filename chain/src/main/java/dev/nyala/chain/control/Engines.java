package dev.nyala.chain.control;

import dev.nyala.chain.activation.FeatureActivator;
import dev.nyala.chain.contract.WasmContracts;
import dev.nyala.chain.execution.ExecutionClock;
import dev.nyala.chain.execution.ExecutionServices;
import dev.nyala.chain.execution.WarmUp;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.system.NativeActions;

/** Puts together what executes transactions. */
public final class Engines {
  private Engines() {}

  public static ExecutionServices of(FeatureCatalog features, ExecutionClock clock) {
    return assemble(features, clock, /* isForDevelopment= */ false);
  }

  /**
   * For a chain that one node runs alone, whose failures say where in the contract they happened.
   */
  public static ExecutionServices forDevelopment(FeatureCatalog features) {
    return assemble(features, ExecutionClock.system(), /* isForDevelopment= */ true);
  }

  public static ExecutionServices standard() {
    return of(FeatureCatalog.DEFAULT, ExecutionClock.system());
  }

  private static ExecutionServices assemble(
      FeatureCatalog features, ExecutionClock clock, boolean isForDevelopment) {
    return new ExecutionServices(
        new WasmContracts(/* notesStacks= */ isForDevelopment),
        new NativeActions(),
        new FeatureActivator(features, HostFunctions::namesAddedBy),
        clock,
        new WarmUp(),
        /* keepsValidators= */ isForDevelopment);
  }
}
