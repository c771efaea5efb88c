package dev.nyala.statehistory.ship;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The state-history log of traces, as the one copy that the trace API and the action history point
 * into. Any thread.
 *
 * @param recorded completes when the log has every block that the chain has told of so far
 * @param takesNew whether those stores leave new traces to it; they read the old ones regardless
 */
public record SharedTraces(
    HistoryReader log, Supplier<CompletableFuture<Void>> recorded, boolean takesNew) {
  /** For a node without the log. */
  public static final SharedTraces NONE =
      new SharedTraces(HistoryReader.NONE, () -> CompletableFuture.completedFuture(null), false);

  private interface Visitor {
    void visit(RecordedAction action, long start, long end);
  }

  /** Whether a block's traces are left to the log, which may not have got to it yet. */
  public boolean takes(long blockNum) {
    BlockRange range = log.range();
    return takesNew && (range.isEmpty() || blockNum >= range.begin());
  }

  /** Waits until the log has got to a block that has just been applied. */
  public void await(Digest blockId) throws IOException {
    if (!blockId.equals(log.blockId(blockId.blockNum()))) {
      Futures.await(recorded.get(), new CompletableFuture<>());
    }
  }

  /**
   * Where a block's actions are, by their global sequence numbers. It leaves out those that cannot
   * be read in one piece: a few in a thousand, and all of an entry that is compressed.
   */
  public static Map<Long, LogEntry.Span> spansIn(LogEntry entry) throws IOException {
    NavigableMap<Long, LogEntry.Span> plain = entry.plainSpans();
    var spans = new HashMap<Long, LogEntry.Span>();
    if (!plain.isEmpty()) {
      visit(
          entry,
          (action, start, end) -> {
            Map.Entry<Long, LogEntry.Span> around = plain.floorEntry(start);
            if (end <= around.getKey() + around.getValue().length()) {
              spans.put(
                  action.globalSequence(),
                  new LogEntry.Span(
                      around.getValue().offset() + start - around.getKey(), (int) (end - start)));
            } else {
              spans.remove(action.globalSequence());
            }
          });
    }
    return spans;
  }

  /**
   * Reads an action. If it is not in its span, because the entry has been written anew, it is
   * looked for. Null if the block has no such action.
   */
  public static @Nullable RecordedAction actionIn(
      LogEntry entry, long globalSequence, LogEntry.Span span) throws IOException {
    RecordedAction inSpan = parse(entry.read(span));
    if (inSpan != null && inSpan.globalSequence() == globalSequence) {
      return inSpan;
    }
    var found = new ArrayList<RecordedAction>();
    visit(
        entry,
        (action, _, _) -> {
          if (action.globalSequence() == globalSequence) {
            found.add(action);
          }
        });
    return found.isEmpty() ? null : found.getLast();
  }

  private static @Nullable RecordedAction parse(byte @Nullable [] bytes) {
    if (bytes == null) {
      return null;
    }
    try {
      var in = new ByteReader(bytes);
      RecordedAction action = RecordedAction.read(in);
      return in.hasRemaining() ? null : action;
    } catch (ChainException _) {
      return null;
    }
  }

  /** An action that was undone comes before the one that then got its number. */
  private static void visit(LogEntry entry, Visitor visitor) throws IOException {
    try (InputStream source = entry.open()) {
      var in = new ValueStream(source, 0);
      for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
        var _ =
            RecordedTransaction.read(
                in,
                (action, start) -> {
                  visitor.visit(action, start, in.position());
                  return null;
                });
      }
    }
  }
}
