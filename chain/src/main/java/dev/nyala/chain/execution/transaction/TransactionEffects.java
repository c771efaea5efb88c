package dev.nyala.chain.execution.transaction;

import dev.nyala.chain.execution.ProposedValidators;
import dev.nyala.chain.execution.action.ExecutedAction;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chainbase.UndoSession;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a transaction would add to its block. The block either commits all of it, or
 * undoes the writes and drops the rest.
 *
 * @param writes its changes to state, in a session that is still open
 * @param receipt its entry in the block; null for onblock, which has none
 * @param cpuMicros what it takes of the block's CPU
 * @param netBytes what it takes of the block's NET
 * @param actions those that ran, in order
 * @param trace what happened in it, for the block's listeners; null unless a trace was wanted
 * @param operations its steps; empty unless the block lists them
 */
public record TransactionEffects(
    UndoSession writes,
    @Nullable TransactionReceipt receipt,
    long cpuMicros,
    long netBytes,
    List<ExecutedAction> actions,
    ProposedValidators proposals,
    @Nullable TransactionTrace trace,
    List<Operation> operations) {}
