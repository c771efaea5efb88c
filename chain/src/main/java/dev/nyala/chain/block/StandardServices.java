package dev.nyala.chain.block;

import dev.nyala.chain.activation.FeatureActivator;
import dev.nyala.chain.contract.WasmContracts;
import dev.nyala.chain.execution.action.ActionHandlers;
import dev.nyala.chain.execution.action.ContractRunner;
import dev.nyala.chain.execution.action.NativeHandler;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.execution.metering.WarmUp;
import dev.nyala.chain.execution.schedule.ValidatorSelection;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.system.NativeActions;

/** Puts together the services with which a node executes transactions. */
public final class StandardServices {
  private StandardServices() {}

  /** With the default features and the JVM's clock. */
  public static ExecutionServices create() {
    return create(FeatureCatalog.DEFAULT, ExecutionClock.system());
  }

  public static ExecutionServices create(FeatureCatalog features, ExecutionClock clock) {
    var contracts = new WasmContracts();
    return create(features, clock, contracts, new NativeActions(), ValidatorSelection.AS_PROPOSED);
  }

  public static ExecutionServices create(
      FeatureCatalog features,
      ExecutionClock clock,
      ContractRunner contracts,
      NativeHandler natives,
      ValidatorSelection validators) {
    var activator = new FeatureActivator(features, HostFunctions::namesAddedBy);
    var handlers = new ActionHandlers(contracts, natives, activator);
    return new ExecutionServices(handlers, clock, new WarmUp(), validators);
  }
}
