package dev.nyala.statehistory.ship;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.TraceWriter;
import dev.nyala.statehistory.log.HistoryLog;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SharedTracesTest {
  @TempDir Path folder;

  /**
   * One transaction's traces many times over, with other numbers, so that deflate makes several
   * blocks.
   */
  private static List<TransactionTrace> traces() {
    PackedTransaction packed =
        ((TransactionReceipt.Packed) Recording.block(8).transactions().getFirst()).trx();
    Action act = packed.transaction().actions().getFirst();
    var receipt = new ReceiptHeader(TransactionStatus.EXECUTED, 100, 10);
    return LongStream.rangeClosed(1, 2_000)
        .mapToObj(
            sequence ->
                new ActionTrace(
                    1,
                    0,
                    0,
                    Optional.of(
                        new ActionReceipt(
                            act.account(), Digest.ZERO, sequence, 1, List.of(), 1, 1)),
                    act.account(),
                    act,
                    false,
                    0,
                    Bytes.ofUtf8("printed"),
                    packed.id(),
                    2,
                    BlockTimestamp.ZERO,
                    Optional.empty(),
                    List.of(),
                    Optional.empty(),
                    OptionalLong.empty(),
                    Bytes.EMPTY))
        .map(
            action ->
                new TransactionTrace(
                    packed.id(),
                    2,
                    BlockTimestamp.ZERO,
                    Optional.empty(),
                    Optional.of(receipt),
                    0,
                    0,
                    false,
                    List.of(action),
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    OptionalLong.empty(),
                    packed))
        .toList();
  }

  private HistoryLog log(String name, boolean compresses, boolean debug) throws IOException {
    HistoryLog log = HistoryLog.open(folder, name, new LogLayout.Single(), compresses, "");
    log.append(
        Recording.block(2).id(),
        Recording.block(1).id(),
        out -> new TraceWriter(debug).write(traces(), out));
    return log;
  }

  @Test
  void nearlyEveryActionIsReadFromItsSpanAlone() throws IOException {
    try (HistoryLog log = log("plain", false, false);
        LogEntry entry = log.entry(2)) {
      Map<Long, LogEntry.Span> spans = SharedTraces.spansIn(entry);

      assertThat(entry.plainSpans()).hasSizeGreaterThan(3);
      assertThat(spans).hasSizeBetween(1_980, 2_000);
      for (Map.Entry<Long, LogEntry.Span> each : spans.entrySet()) {
        assertThat(
                RecordedAction.read(new ByteReader(entry.read(each.getValue()))).globalSequence())
            .isEqualTo(each.getKey());
      }
    }
  }

  @Test
  void anActionIsStillFoundInAnEntryThatWasWrittenAnew() throws IOException {
    try (HistoryLog before = log("before", false, false);
        HistoryLog after = log("after", true, true);
        LogEntry old = before.entry(2);
        LogEntry entry = after.entry(2)) {
      LogEntry.Span span = SharedTraces.spansIn(old).get(7L);

      assertThat(SharedTraces.spansIn(entry)).isEmpty();
      assertThat(SharedTraces.actionIn(entry, 7, span))
          .isEqualTo(SharedTraces.actionIn(old, 7, span))
          .isNotNull();
      assertThat(SharedTraces.actionIn(entry, 2_001, span)).isNull();
    }
  }
}
