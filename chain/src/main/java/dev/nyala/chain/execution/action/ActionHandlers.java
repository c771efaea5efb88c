package dev.nyala.chain.execution.action;

import dev.nyala.chain.activation.FeatureActivator;

/** The code that carries out actions. It lives as long as the node, and any thread may use it. */
public record ActionHandlers(
    ContractRunner contracts, NativeHandler natives, FeatureActivator activator) {}
