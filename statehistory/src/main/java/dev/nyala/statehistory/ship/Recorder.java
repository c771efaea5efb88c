package dev.nyala.statehistory.ship;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.finality.FinalityData;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.format.DeltaWriter;
import dev.nyala.statehistory.format.TraceSpans;
import dev.nyala.statehistory.format.TraceWriter;
import dev.nyala.statehistory.log.HistoryLog;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.log.Payload;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes applied blocks to the logs, and tells readers how far they may go. */
final class Recorder implements BlockSink {
  private static final long MAX_RECENT_BYTES = 16 << 20;

  private final Map<LogKind, HistoryLog> logs = new EnumMap<>(LogKind.class);
  private final TraceWriter traces;

  /**
   * The chain's own fork tree runs ahead of the logs, and may have dropped a branch that they still
   * end with.
   */
  private final NavigableMap<Long, Digest> reversibleIds = new ConcurrentSkipListMap<>();

  /** The newest of those blocks. Only a very deep fork takes older ones from the chain. */
  private final NavigableMap<Long, Bytes> recentBlocks = new ConcurrentSkipListMap<>();

  private long recentBytes;

  private final Set<StateHistory.Watcher> watchers = ConcurrentHashMap.newKeySet();
  private volatile RecordedHead tip;

  /** Each is taken once, or goes when no store holds its block any more. */
  private final Cache<AppliedBlock, TraceSpans> spans =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  private volatile boolean notesSpans;

  Recorder(HistorySettings settings, ChainView start) throws IOException {
    traces = new TraceWriter(settings.debugTraces());
    tip = new RecordedHead(start.head().id(), start.irreversible().id(), 0);
    try {
      for (LogKind kind : settings.logs()) {
        HistoryLog log = HistoryLog.open(settings.folder(), kind.fileName(), settings.layout());
        logs.put(kind, log);
        log.requireNoGapAfter(start.head().blockNum());
      }
    } catch (IOException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  RecordedHead tip() {
    return tip;
  }

  HistoryReader log(LogKind kind) {
    HistoryLog log = logs.get(kind);
    return log == null ? HistoryReader.NONE : log;
  }

  SharedTraces sharedTraces(boolean wantsSpans, Supplier<CompletableFuture<Void>> recorded) {
    if (wantsSpans) {
      notesSpans = true;
    }
    return new SharedTraces(
        logs.get(LogKind.TRACES), spans.asMap()::remove, () -> tip.head().blockNum(), recorded);
  }

  @Nullable Digest reversibleId(long blockNum) {
    return reversibleIds.get(blockNum);
  }

  @Nullable Bytes recentBlock(long blockNum) {
    return recentBlocks.get(blockNum);
  }

  Set<StateHistory.Watcher> watchers() {
    return watchers;
  }

  @Override
  public boolean wantsTraces() {
    return logs.containsKey(LogKind.TRACES);
  }

  @Override
  public boolean wantsWrites() {
    return logs.containsKey(LogKind.DELTAS);
  }

  @Override
  public void record(AppliedBlock applied, StateReader state) throws IOException {
    BlockState block = applied.state();
    append(LogKind.TRACES, applied, out -> writeTraces(applied, out));
    if (!beginDeltas(block, state)) {
      append(
          LogKind.DELTAS,
          applied,
          out -> DeltaWriter.writeChanges(requireNonNull(applied.writes()), state, out));
    }
    FinalityData finality = logs.containsKey(LogKind.FINALITY) ? block.finalityData() : null;
    if (finality != null) {
      append(LogKind.FINALITY, applied, out -> out.write(finality.pack()));
    }
    reversibleIds.put(block.blockNum(), block.id());
    recentBlocks.put(block.blockNum(), applied.block().packed());
    recentBytes += applied.block().packedSize();
    while (recentBytes > MAX_RECENT_BYTES) {
      recentBytes -= recentBlocks.pollFirstEntry().getValue().size();
    }
    publish(new RecordedHead(block.id(), tip.irreversible(), tip.forks()));
  }

  private void writeTraces(AppliedBlock applied, OutputStream out) throws IOException {
    TraceSpans noted = notesSpans ? new TraceSpans() : null;
    traces.write(applied.traces(), out, noted);
    if (noted != null) {
      spans.put(applied, noted);
    }
  }

  /** Writes the whole state if the log of deltas has nothing before this block to build on. */
  @CanIgnoreReturnValue
  boolean beginDeltas(BlockState block, StateReader state) throws IOException {
    HistoryLog log = logs.get(LogKind.DELTAS);
    if (log == null || !log.wouldBeginWith(block.blockNum())) {
      return false;
    }
    log.append(block.id(), block.previous(), out -> DeltaWriter.writeState(state, out));
    return true;
  }

  /** Readers are told first, so that none takes what is written next for part of the old branch. */
  @Override
  public void undo(List<BlockState> blocks) throws IOException {
    BlockState first = blocks.getFirst();
    tip = new RecordedHead(first.previous(), tip.irreversible(), tip.forks() + 1);
    watchers.forEach(watcher -> watcher.onFork(first.blockNum(), blocks.getLast().blockNum()));
    forget(first.blockNum(), Long.MAX_VALUE);
    for (HistoryLog log : logs.values()) {
      log.dropIfBeginningIn(blocks);
    }
  }

  @Override
  public void finalized(BlockState block) {
    publish(new RecordedHead(tip.head(), block.id(), tip.forks()));
    forget(0, block.blockNum() + 1);
  }

  private void forget(long begin, long end) {
    reversibleIds.subMap(begin, end).clear();
    Collection<Bytes> gone = recentBlocks.subMap(begin, end).values();
    recentBytes -= gone.stream().mapToLong(Bytes::size).sum();
    gone.clear();
  }

  @Override
  public void sync() throws IOException {
    for (HistoryLog log : logs.values()) {
      log.sync();
    }
  }

  @Override
  public void close() throws IOException {
    for (HistoryLog log : logs.values()) {
      log.close();
    }
  }

  private void append(LogKind kind, AppliedBlock applied, Payload payload) throws IOException {
    HistoryLog log = logs.get(kind);
    if (log == null) {
      return;
    }
    BlockState block = applied.state();
    if (applied.produced()) {
      log.requireNotBeginningAfter(block.blockNum());
    }
    log.append(block.id(), block.previous(), payload);
  }

  private void publish(RecordedHead next) {
    tip = next;
    watchers.forEach(StateHistory.Watcher::onProgress);
  }
}
