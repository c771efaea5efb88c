/**
 * Starts a block, commits its transactions' effects in order, and finishes it. Start at {@link
 * dev.nyala.chain.execution.block.PendingBlock}, which belongs to one thread. Read-only
 * transactions run on any thread, each in a pending block of its own.
 */
@NullMarked
package dev.nyala.chain.execution.block;

import org.jspecify.annotations.NullMarked;
