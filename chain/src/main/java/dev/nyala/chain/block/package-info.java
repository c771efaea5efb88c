/**
 * One block's execution, from its parent's state to its own: where consensus and execution meet.
 * Start at {@link dev.nyala.chain.block.BlockRunner}. The chain's loop only, except for key
 * recovery.
 */
@NullMarked
package dev.nyala.chain.block;

import org.jspecify.annotations.NullMarked;
