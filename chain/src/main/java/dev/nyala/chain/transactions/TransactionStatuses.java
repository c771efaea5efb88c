package dev.nyala.chain.transactions;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainView;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** Follows recent transactions from their first run to finality. Thread-safe. */
public final class TransactionStatuses implements ChainListener {
  private static final int BYTES_PER_ENTRY = 256;

  /** How far a transaction has come. */
  public enum State {
    UNKNOWN,
    LOCALLY_APPLIED,
    IN_BLOCK,
    IRREVERSIBLE,
    FORKED_OUT,
    FAILED
  }

  /** A block that held a transaction. */
  public record Place(Digest blockId, BlockTimestamp timestamp) {}

  /** What is known of one transaction. */
  public record Status(State state, Optional<Place> place, Optional<TimePointSec> expiration) {}

  private record Entry(
      TimePointSec expiration, @Nullable Place place, boolean forkedOut, Instant since) {}

  private final InstantSource clock;
  private final long maxEntries;
  private final Duration keepSuccesses;
  private final Duration keepFailures;

  /** Each oldest first. */
  private final SequencedMap<Digest, Entry> inBlocks = new LinkedHashMap<>();

  private final SequencedMap<Digest, Entry> outside = new LinkedHashMap<>();
  private Digest earliestBlock = Digest.ZERO;

  public TransactionStatuses(
      InstantSource clock, long maxBytes, Duration keepSuccesses, Duration keepFailures) {
    this.clock = clock;
    this.keepSuccesses = keepSuccesses;
    this.keepFailures = keepFailures;
    maxEntries = maxBytes / BYTES_PER_ENTRY;
  }

  public synchronized Status of(Digest id, ChainView view) {
    Entry entry = inBlocks.containsKey(id) ? inBlocks.get(id) : outside.get(id);
    if (entry == null) {
      return new Status(State.UNKNOWN, Optional.empty(), Optional.empty());
    }
    return new Status(
        stateOf(entry, view), Optional.ofNullable(entry.place()), Optional.of(entry.expiration()));
  }

  private static State stateOf(Entry entry, ChainView view) {
    if (entry.place() != null && !entry.forkedOut()) {
      return entry.place().blockId().blockNum() <= view.irreversible().blockNum()
          ? State.IRREVERSIBLE
          : State.IN_BLOCK;
    }
    if (view.head().timestamp().toTimePoint().isAfter(entry.expiration().toTimePoint())) {
      return State.FAILED;
    }
    return entry.forkedOut() ? State.FORKED_OUT : State.LOCALLY_APPLIED;
  }

  /** From this block on, every transaction is known. */
  public synchronized Digest earliestBlock() {
    return earliestBlock;
  }

  public synchronized void onAppliedLocally(PackedTransaction transaction) {
    if (!inBlocks.containsKey(transaction.id())) {
      outside.putIfAbsent(
          transaction.id(), new Entry(transaction.expiration(), null, false, clock.instant()));
    }
    forgetOld();
  }

  @Override
  public synchronized void onBlockApplied(AppliedBlock applied) {
    var place = new Place(applied.state().id(), applied.state().timestamp());
    Instant now = clock.instant();
    for (TransactionReceipt receipt : applied.block().transactions()) {
      if (receipt instanceof TransactionReceipt.Packed packed) {
        outside.remove(packed.id());
        inBlocks.putLast(packed.id(), new Entry(packed.trx().expiration(), place, false, now));
      }
    }
    if (earliestBlock.isZero()) {
      earliestBlock = place.blockId();
    }
    forgetOld();
  }

  @Override
  public synchronized void onBlocksUndone(List<BlockState> blocks) {
    var undone = new ArrayDeque<Map.Entry<Digest, Entry>>();
    while (!inBlocks.isEmpty()
        && requireNonNull(inBlocks.lastEntry().getValue().place()).blockId().blockNum()
            >= blocks.getFirst().blockNum()) {
      undone.push(inBlocks.pollLastEntry());
    }
    for (Map.Entry<Digest, Entry> each : undone) {
      Entry entry = each.getValue();
      outside.putLast(
          each.getKey(), new Entry(entry.expiration(), entry.place(), true, clock.instant()));
    }
  }

  private void forgetOld() {
    forget(outside, keepFailures);
    if (forget(inBlocks, keepSuccesses) && !inBlocks.isEmpty()) {
      earliestBlock = requireNonNull(inBlocks.firstEntry().getValue().place()).blockId();
    }
  }

  @CanIgnoreReturnValue
  private boolean forget(SequencedMap<Digest, Entry> entries, Duration lifetime) {
    int before = entries.size();
    Instant oldest = clock.instant().minus(lifetime);
    while (!entries.isEmpty()
        && (inBlocks.size() + outside.size() > maxEntries
            || entries.firstEntry().getValue().since().isBefore(oldest))) {
      entries.pollFirstEntry();
    }
    return entries.size() < before;
  }
}
