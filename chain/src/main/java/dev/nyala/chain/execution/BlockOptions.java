package dev.nyala.chain.execution;

import dev.nyala.chain.execution.policy.ProducerPolicy;

/**
 * How to execute one block.
 *
 * @param policy ignored unless the mode is speculative
 * @param traces whether to keep a trace of every transaction in the block
 * @param console whether contracts may print
 * @param operations whether to list each step, for the deep-mind stream. A step shows the state
 *     that all earlier ones left, so such a block has to run its transactions one by one.
 */
public record BlockOptions(
    BlockMode mode,
    ProducerPolicy policy,
    boolean traces,
    boolean console,
    boolean operations,
    Interruption interruption) {

  /** The operations include each transaction's trace. */
  public BlockOptions {
    traces |= operations;
  }

  /** Without operations. */
  public BlockOptions(
      BlockMode mode,
      ProducerPolicy policy,
      boolean traces,
      boolean console,
      Interruption interruption) {
    this(mode, policy, traces, console, false, interruption);
  }
}
