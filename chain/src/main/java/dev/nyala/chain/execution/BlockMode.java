package dev.nyala.chain.execution;

import dev.nyala.chain.execution.policy.ProducerPolicy;

/** Why a block is being executed, which decides what is checked and what is kept. */
public enum BlockMode {
  /** This node will sign the block. */
  PRODUCING,
  /** The block will be discarded, but each transaction sees the effects of those before it. */
  SPECULATING,
  /** The block will be discarded, and each transaction is undone as soon as it has run. */
  TRYING,
  /** The block was received, and everything in it is checked. */
  VALIDATING,
  /** The block is known to be valid, so signatures, authority and limits are taken on trust. */
  TRUSTING;

  /** Whether this node chooses the transactions, so that its {@link ProducerPolicy} applies. */
  public boolean isSpeculative() {
    return this == PRODUCING || isEphemeral();
  }

  /** Whether the block only serves to try transactions, and skips the work at a block's start. */
  public boolean isEphemeral() {
    return this == SPECULATING || this == TRYING;
  }
}
