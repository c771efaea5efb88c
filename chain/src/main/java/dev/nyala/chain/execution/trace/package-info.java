/**
 * Records what a transaction's actions did and printed, for clients and indexers. None of it is
 * part of consensus. Start at {@link dev.nyala.chain.execution.trace.TraceRecorder}.
 */
@NullMarked
package dev.nyala.chain.execution.trace;

import org.jspecify.annotations.NullMarked;
