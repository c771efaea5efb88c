/**
 * The reversible blocks and the choice among their branches. Start at {@link
 * dev.nyala.chain.consensus.fork.ForkTree}. A tree belongs to one thread.
 */
@NullMarked
package dev.nyala.chain.consensus.fork;

import org.jspecify.annotations.NullMarked;
