/**
 * The trace API: each block's actions, by block number or transaction id. Start at {@link
 * dev.nyala.statehistory.trace.TraceApi}.
 */
@NullMarked
package dev.nyala.statehistory.trace;

import org.jspecify.annotations.NullMarked;
