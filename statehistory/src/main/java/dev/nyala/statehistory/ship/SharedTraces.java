package dev.nyala.statehistory.ship;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.format.TraceSpans;
import dev.nyala.statehistory.log.HistoryLog;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.log.LogLinks;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The state-history log of traces, as the one copy that the trace API and the action history point
 * into, each through {@link LogLinks} of its own. Any thread.
 */
public final class SharedTraces {
  /** For a node without the log. */
  public static final SharedTraces NONE =
      new SharedTraces(null, _ -> null, () -> 0, () -> CompletableFuture.completedFuture(null));

  private final @Nullable HistoryLog log;
  private final Function<AppliedBlock, @Nullable TraceSpans> written;
  private final LongSupplier lastRecorded;
  private final Supplier<CompletableFuture<Void>> recorded;

  /**
   * Shares a log, or none.
   *
   * @param written gives the spans of a block whose entry has just been written
   * @param lastRecorded the last block that was written, or found whole, in this run
   * @param recorded completes when the log has every block that the chain has told of so far
   */
  SharedTraces(
      @Nullable HistoryLog log,
      Function<AppliedBlock, @Nullable TraceSpans> written,
      LongSupplier lastRecorded,
      Supplier<CompletableFuture<Void>> recorded) {
    this.log = log;
    this.written = written;
    this.lastRecorded = lastRecorded;
    this.recorded = recorded;
  }

  public BlockRange range() {
    return log == null ? BlockRange.EMPTY : log.range();
  }

  /**
   * Waits until the log has got to a block that has just been applied, if it takes that block. An
   * entry from before a power cut may be spoiled until then.
   */
  public void await(Digest blockId) throws IOException {
    long blockNum = blockId.blockNum();
    if (log != null
        && (lastRecorded.getAsLong() < blockNum || !blockId.equals(log.blockId(blockNum)))) {
      Futures.await(recorded.get(), new CompletableFuture<>());
    }
  }

  /** The entry of a block of this number, which the caller closes; null if there is none. */
  public @Nullable LogEntry entry(long blockNum) throws IOException {
    return log == null ? null : log.entry(blockNum);
  }

  /** The same, but also null if it is damaged. Another copy may give way to such an entry. */
  public @Nullable LogEntry verifiedEntry(long blockNum) throws IOException {
    return log == null ? null : log.verifiedEntry(blockNum);
  }

  /** Whether the log never gives up a block. */
  public boolean keepsEverything() {
    return log != null && log.keepsEverything();
  }

  /** See {@link LogLinks#add}. */
  public Optional<LogLinks.Place> link(LogEntry entry, LogLinks links) throws IOException {
    return links.add(requireNonNull(log), entry);
  }

  /** Where a block's entry has what. It is read only if it is from an earlier run. */
  public TraceSpans spansOf(AppliedBlock block, LogEntry entry) throws IOException {
    TraceSpans known = written.apply(block);
    return known == null ? spansIn(entry) : known;
  }

  public static TraceSpans spansIn(LogEntry entry) throws IOException {
    try (InputStream traces = entry.open()) {
      return TraceSpans.in(traces);
    }
  }
}
