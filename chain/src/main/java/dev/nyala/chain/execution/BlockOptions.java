package dev.nyala.chain.execution;

import dev.nyala.chain.execution.policy.ProducerPolicy;

/**
 * How to execute one block.
 *
 * @param policy ignored unless the mode is speculative
 * @param traces whether to keep a trace of every transaction in the block
 * @param console whether contracts may print
 */
public record BlockOptions(
    BlockMode mode,
    ProducerPolicy policy,
    boolean traces,
    boolean console,
    Interruption interruption) {}
