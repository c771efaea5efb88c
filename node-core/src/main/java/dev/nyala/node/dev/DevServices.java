package dev.nyala.node.dev;

import dev.nyala.chain.block.StandardServices;
import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.inspect.Inspector;
import dev.nyala.chain.setup.SetupActions;
import dev.nyala.chain.system.NativeActions;

/** How a chain that one node runs alone executes transactions. */
public final class DevServices {
  private DevServices() {}

  /**
   * A contract's failure comes with its WebAssembly stack. Proposed producers and finalizers are
   * ignored, since the one node lacks their keys and the chain would stop.
   */
  public static ExecutionServices create(FeatureCatalog features, Inspector inspector) {
    return StandardServices.create(
        features,
        inspector.clock(),
        inspector,
        new SetupActions(new NativeActions()),
        _ -> ProposedValidators.NONE);
  }
}
