package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.execution.action.ActionHandlers;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.metering.WarmUp;
import dev.nyala.chain.execution.schedule.ValidatorSelection;
import dev.nyala.chain.feature.FeatureCatalog;

/** The parts that execution calls on, which live as long as the node. Any thread may use them. */
public record ExecutionServices(
    ActionHandlers handlers, ExecutionClock clock, WarmUp warmUp, ValidatorSelection validators) {

  /** When this node lets each protocol feature be activated. */
  public FeatureCatalog features() {
    return handlers.activator().catalog();
  }
}
