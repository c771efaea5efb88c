package dev.nyala.chain.block;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.execution.operation.Operation;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.trace.TransactionTrace;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An executed block with what it did. Immutable, and safe to hand to another thread.
 *
 * @param root the state after it
 * @param traces onblock's, then one for each receipt; empty unless a listener wants them
 * @param operations each of its steps; empty unless a listener wants them
 * @param writes the rows that it changed; null unless a listener wants them
 * @param produced whether this node built it
 * @param elapsed from its start to its end, by this node's clock
 * @param timeInTransactions the part of that spent on those with a receipt
 * @param weight estimates the bytes that its traces, operations and writes hold
 */
public record AppliedBlock(
    SignedBlock block,
    BlockState state,
    StateRoot root,
    List<TransactionTrace> traces,
    List<Operation> operations,
    @Nullable WriteLog writes,
    boolean produced,
    Duration elapsed,
    Duration timeInTransactions,
    long weight) {
  /** Works out the weight, once for all who listen. */
  public AppliedBlock(
      SignedBlock block,
      BlockState state,
      StateRoot root,
      List<TransactionTrace> traces,
      List<Operation> operations,
      @Nullable WriteLog writes,
      boolean produced,
      Duration elapsed,
      Duration timeInTransactions) {
    this(
        block,
        state,
        root,
        traces,
        operations,
        writes,
        produced,
        elapsed,
        timeInTransactions,
        traces.stream().mapToLong(TransactionTrace::weight).sum()
            + operations.stream().mapToLong(Operation::weight).sum()
            + (writes == null ? 0 : writes.weight()));
  }

  /** Puts what led to this block before its operations, if it lists any. */
  public AppliedBlock after(Operation cause) {
    if (operations.isEmpty()) {
      return this;
    }
    List<Operation> all = Stream.concat(Stream.of(cause), operations.stream()).toList();
    return new AppliedBlock(
        block, state, root, traces, all, writes, produced, elapsed, timeInTransactions);
  }
}
