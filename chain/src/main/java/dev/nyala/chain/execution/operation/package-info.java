/**
 * What a block did, step by step, as typed values for the deep-mind stream. Start at {@link
 * dev.nyala.chain.execution.operation.OperationLog}. Nothing here decides a verdict or makes text.
 */
@NullMarked
package dev.nyala.chain.execution.operation;

import org.jspecify.annotations.NullMarked;
