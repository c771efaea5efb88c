package dev.nyala.chain.transactions;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends transactions to the peers again and again, until a block holds them for good or they
 * expire. Thread-safe.
 */
public final class TransactionRetries implements ChainListener {
  private static final class Tracked {
    final PackedTransaction packed;
    final OptionalLong blocksToWait;
    final CompletableFuture<TransactionTrace> answer = new CompletableFuture<>();
    Instant lastSent;
    long traceBytes;
    @Nullable TransactionTrace inBlock;

    Tracked(PackedTransaction packed, OptionalLong blocksToWait, Instant now) {
      this.packed = packed;
      this.blocksToWait = blocksToWait;
      lastSent = now;
    }
  }

  /** What an operator decides about retries. */
  public record Settings(long maxBytes, Duration interval, Duration maxExpiration) {}

  private final InstantSource clock;
  private final Settings settings;
  private final TransactionPool pool;
  private final Consumer<PackedTransaction> relay;
  private final Map<Digest, Tracked> tracked = new LinkedHashMap<>();
  private long bytes;

  public TransactionRetries(
      InstantSource clock,
      Settings settings,
      TransactionPool pool,
      Consumer<PackedTransaction> relay) {
    this.clock = clock;
    this.settings = settings;
    this.pool = pool;
    this.relay = relay;
  }

  /**
   * Submits a transaction. If it runs, the result has the trace from the block that holds it.
   *
   * @param blocksToWait after that block, unless it is irreversible sooner
   */
  public CompletableFuture<TransactionResult> submit(
      PackedTransaction packed, OptionalLong blocksToWait) {
    // An expiration is in whole seconds, and clients round it up.
    Instant latest = clock.instant().plus(settings.maxExpiration()).plusSeconds(1);
    if (!packed.expiration().toTimePoint().toInstant().isBefore(latest)) {
      throw ErrorCode.TX_EXP_TOO_FAR.because(
          "a transaction that is to be retried must expire within "
              + settings.maxExpiration().toSeconds()
              + " seconds");
    }
    // Tracked first: its block may come before the answer to its first run has been passed on.
    Tracked entry = track(new Tracked(packed, blocksToWait, clock.instant()));
    return pool.submit(packed, true)
        .thenCompose(
            first ->
                first.error() != null
                    ? CompletableFuture.completedFuture(first)
                    : entry.answer.thenApply(
                        trace ->
                            new TransactionResult(
                                trace.receipt().orElse(null), null, trace.elapsed(), trace)))
        .whenComplete((_, _) -> forget(entry));
  }

  private synchronized Tracked track(Tracked entry) {
    long size = QueuedTransaction.sizeOf(entry.packed);
    if (bytes + size > settings.maxBytes()) {
      throw ErrorCode.TX_RESOURCE_EXHAUSTION.because(
          "transaction-retry-max-storage-size-gb is used up; send it again later");
    }
    if (tracked.putIfAbsent(entry.packed.id(), entry) != null) {
      throw ErrorCode.TX_DUPLICATE.because(
          "transaction " + entry.packed.id() + " is being retried already");
    }
    bytes += size;
    return entry;
  }

  /** A trace can be far larger than its transaction, and is kept until its block is final. */
  private void keep(Tracked entry, TransactionTrace trace) {
    bytes -= entry.traceBytes;
    entry.inBlock = bytes + trace.weight() <= settings.maxBytes() ? trace : trace.withoutActions();
    entry.traceBytes = entry.inBlock.weight();
    bytes += entry.traceBytes;
  }

  private synchronized void forget(Tracked entry) {
    if (tracked.remove(entry.packed.id(), entry)) {
      bytes -= QueuedTransaction.sizeOf(entry.packed) + entry.traceBytes;
    }
  }

  @Override
  public synchronized boolean wantsTraces() {
    return !tracked.isEmpty();
  }

  @Override
  public synchronized void onBlockApplied(AppliedBlock block) {
    for (TransactionTrace trace : block.traces()) {
      Tracked entry = tracked.get(trace.id());
      if (entry != null) {
        keep(entry, trace);
      }
    }
    Instant now = clock.instant();
    for (Tracked entry : List.copyOf(tracked.values())) {
      TransactionTrace trace = entry.inBlock;
      if (trace == null && !now.isBefore(entry.lastSent.plus(settings.interval()))) {
        entry.lastSent = now;
        relay.accept(entry.packed);
      } else if (trace != null
          && entry.blocksToWait.isPresent()
          && block.state().blockNum() >= trace.blockNum() + entry.blocksToWait.getAsLong()) {
        entry.answer.complete(trace);
      }
    }
  }

  @Override
  public synchronized void onBlocksUndone(List<BlockState> blocks) {
    for (Tracked entry : tracked.values()) {
      if (entry.inBlock != null && entry.inBlock.blockNum() >= blocks.getFirst().blockNum()) {
        entry.inBlock = null;
        entry.lastSent = Instant.EPOCH;
      }
    }
  }

  @Override
  public synchronized void onIrreversible(SignedBlock block, BlockState state) {
    for (Tracked entry : List.copyOf(tracked.values())) {
      if (entry.inBlock != null && entry.inBlock.blockNum() <= state.blockNum()) {
        entry.answer.complete(entry.inBlock);
      } else if (entry.inBlock == null
          && entry.packed.expiration().toTimePoint().isBefore(state.timestamp().toTimePoint())) {
        entry.answer.completeExceptionally(
            ErrorCode.EXPIRED_TX.because(
                "transaction " + entry.packed.id() + " expired before any block took it"));
      }
    }
  }
}
