package dev.nyala.chain.execution.schedule;

import dev.nyala.chain.execution.ProposedValidators;

/** Decides which of a Savanna block's proposed producers and finalizers go into its header. */
@FunctionalInterface
public interface ValidatorSelection {
  /** The protocol's rule. Other nodes refuse the blocks of a node that follows another. */
  ValidatorSelection AS_PROPOSED = proposed -> proposed;

  ProposedValidators select(ProposedValidators proposed);
}
