package dev.nyala.statehistory.ship;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.statehistory.Fixtures;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.Span;
import dev.nyala.statehistory.format.TraceSpans;
import dev.nyala.statehistory.format.TraceWriter;
import dev.nyala.statehistory.log.HistoryLog;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.log.LogLinks;
import dev.nyala.statehistory.log.PlainContent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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

  private HistoryLog log(boolean compresses, TraceSpans spans) throws IOException {
    HistoryLog log = HistoryLog.open(folder, "log", new LogLayout.Single(), compresses, "");
    log.append(
        Recording.block(2).id(),
        Recording.block(1).id(),
        out -> new TraceWriter(true).write(traces(), out, spans));
    return log;
  }

  @Test
  void everyActionIsReadFromItsSpanAloneEvenWhereDeflateCutsIt() throws IOException {
    var written = new TraceSpans();
    try (HistoryLog log = log(false, written);
        LogEntry entry = log.entry(2);
        var file = PositionalFile.openReadOnly(folder.resolve("log.log"))) {
      PlainContent content = entry.plainContent().orElseThrow();
      assertThat(content.blockLengths()).hasSizeGreaterThan(3);
      TraceSpans found = SharedTraces.spansIn(entry);
      for (long sequence = 1; sequence <= 2_000; sequence++) {
        assertThat(found.action(sequence)).isEqualTo(written.action(sequence));
        var in = new ByteReader(content.part(file, found.action(sequence)));
        assertThat(RecordedAction.read(in).globalSequence()).isEqualTo(sequence);
        assertThat(in.hasRemaining()).isFalse();
      }
      PackedTransaction packed = traces().getFirst().transaction();
      assertThat(
              new ByteReader(content.part(file, written.signatures(packed.id())))
                  .readList(Signature::read))
          .isEqualTo(packed.signatures());
      assertThat(content.part(file, new Span(entry.size() - 1, 2))).isNull();
      assertThat(content.part(file, new Span(0, (int) entry.size())))
          .isEqualTo(Fixtures.contentOf(entry));
    }
  }

  @Test
  void aCompressedEntryIsNotPlain() throws IOException {
    try (HistoryLog log = log(true, new TraceSpans());
        LogEntry entry = log.entry(2)) {
      assertThat(entry.plainContent()).isEmpty();
    }
  }

  @Test
  void aFolderThatRefusesLinksLeavesTheStoreItsOwnCopy() throws IOException {
    var links = new LogLinks(folder.resolve("store"));
    Files.createDirectories(folder.resolve("store/linked/1.log"));
    try (HistoryLog log = log(false, new TraceSpans());
        LogEntry entry = log.entry(2)) {
      assertThat(links.add(log, entry)).isEmpty();
      assertThat(links.canLink()).isFalse();
    }
  }
}
