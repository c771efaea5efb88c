/**
 * The state after any block, and each row's changes. Start at {@link
 * dev.nyala.statehistory.past.PastState}.
 *
 * <p>A row is stored once for each block that changed it, under its key and that block's number.
 * The rows come as state history's deltas, so the running chain and old logs take one way in.
 */
@NullMarked
package dev.nyala.statehistory.past;

import org.jspecify.annotations.NullMarked;
