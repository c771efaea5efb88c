package dev.nyala.node.dev;

import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.contract.WasmContracts;
import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;

/** How a chain that one node runs alone executes transactions. */
public final class DevServices {
  private DevServices() {}

  /**
   * A contract's failure comes with its WebAssembly stack. Proposed producers and finalizers are
   * ignored, since the one node lacks their keys and the chain would stop.
   */
  public static ExecutionServices create(FeatureCatalog features) {
    return StandardServices.create(
        features,
        ExecutionClock.system(),
        new WasmContracts(/* notesStacks= */ true),
        _ -> ProposedValidators.NONE);
  }
}
