/**
 * Accounts for CPU, NET and RAM. {@link ResourceLimits} reads and sets an account's limits; {@link
 * BlockResources} bills bandwidth within one block and moves the elastic limits at its end.
 *
 * <p>All arithmetic is consensus: unsigned, and rounded exactly as nodeos rounds. Nothing here
 * keeps state of its own beyond one block, and each call runs on the thread that owns its layer.
 */
@NullMarked
package dev.nyala.chain.resource;

import org.jspecify.annotations.NullMarked;
