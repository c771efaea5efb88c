/**
 * Runs a block's transactions against a {@code WritableState}. Start at {@code block.PendingBlock}.
 *
 * <p>The packages below this one go by lifetime, {@code block}, {@code transaction} and {@code
 * action}, and each uses only the shorter-lived ones. The others each do one job for them. This
 * package holds the immutable values that they all share, and the flag that interrupts them.
 *
 * <p>What makes a transaction invalid is the same on every node. What a producer merely declines is
 * in {@code policy} and {@code metering.CpuBudget}, and never applies to a received block.
 */
@NullMarked
package dev.nyala.chain.execution;

import org.jspecify.annotations.NullMarked;
