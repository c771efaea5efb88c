package dev.nyala.chain.execution;

import dev.nyala.chain.activation.FeatureActivator;
import dev.nyala.chain.feature.FeatureCatalog;

/**
 * The parts that execution calls on, which live as long as the node. Any thread may use them.
 *
 * @param keepsValidators whether the producers and finalizers that contracts propose under Savanna
 *     are passed over. No other node accepts such a block.
 */
public record ExecutionServices(
    ContractRunner contracts,
    NativeHandler natives,
    FeatureActivator activator,
    ExecutionClock clock,
    WarmUp warmUp,
    boolean keepsValidators) {

  /** When this node lets each protocol feature be activated. */
  public FeatureCatalog features() {
    return activator.catalog();
  }
}
