package dev.nyala.protocol.trace;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What one transaction did.
 *
 * @param producerBlockId empty while the block is still being built
 * @param receipt empty if the transaction cannot go into a block
 * @param elapsed in microseconds
 * @param netUsage in bytes
 * @param scheduled whether this is a deferred transaction that came due
 * @param actionTraces in order of ordinal, which is not the order of execution
 * @param accountRamDelta the RAM that storing or retiring a deferred transaction took or freed
 * @param failedDtrxTrace on an error handler's trace, the deferred transaction that failed
 * @param errorCode the contract's own number for the failure, as 64 unsigned bits
 * @param transaction what was run; a deferred or implicit one has no signatures
 */
public record TransactionTrace(
    Digest id,
    long blockNum,
    BlockTimestamp blockTime,
    Optional<Digest> producerBlockId,
    Optional<ReceiptHeader> receipt,
    long elapsed,
    long netUsage,
    boolean scheduled,
    List<ActionTrace> actionTraces,
    Optional<AccountDelta> accountRamDelta,
    Optional<TransactionTrace> failedDtrxTrace,
    Optional<ChainException> except,
    OptionalLong errorCode,
    PackedTransaction transaction) {

  public TransactionTrace {
    actionTraces = List.copyOf(actionTraces);
  }

  /** Estimates the bytes that it holds. */
  public long weight() {
    return actionTraces.stream().mapToLong(ActionTrace::weight).sum()
        + failedDtrxTrace.map(TransactionTrace::weight).orElse(0L);
  }

  public TransactionTrace withoutActions() {
    return new TransactionTrace(
        id,
        blockNum,
        blockTime,
        producerBlockId,
        receipt,
        elapsed,
        netUsage,
        scheduled,
        List.of(),
        accountRamDelta,
        failedDtrxTrace,
        except,
        errorCode,
        transaction);
  }
}
