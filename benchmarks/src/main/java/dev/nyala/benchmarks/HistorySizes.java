package dev.nyala.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.HistoryLog;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.ship.LogKind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What each store of a stopped node takes, for each action or each change of a contract's row. */
record HistorySizes(Path data) {
  List<String> lines() throws IOException {
    long actions = count(LogKind.TRACES, HistorySizes::actionsIn);
    long changes = count(LogKind.DELTAS, HistorySizes::rowChangesIn);
    return List.of(
        String.format(
            Locale.ROOT,
            "%,d actions, with notifications; %,d changes of a row by a block",
            actions,
            changes),
        line("The log of traces", "state-history/trace_history.log", actions, "action"),
        line("The trace API", "traces", actions, "action"),
        line("The action history, with search", "history/actions", actions, "action"),
        line("The log of deltas", "state-history/chain_state_history.log", changes, "change"),
        line("The past state", "history/state", changes, "change"),
        "The Light API: " + Usage.megabytes(bytesUnder("history/light")));
  }

  private String line(String store, String path, long count, String thing) throws IOException {
    long bytes = bytesUnder(path);
    return "%s: %s, %d bytes for each %s"
        .formatted(store, Usage.megabytes(bytes), bytes / count, thing);
  }

  private long bytesUnder(String path) throws IOException {
    try (Stream<Path> files = Files.walk(data.resolve(path))) {
      // The links are other names of the log of traces, which has its own line.
      return files
          .filter(Files::isRegularFile)
          .filter(file -> !requireNonNull(file.getParent()).endsWith("linked"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }

  private interface Counter {
    long countIn(InputStream entry) throws IOException;
  }

  private long count(LogKind kind, Counter counter) throws IOException {
    long count = 0;
    try (HistoryLog log =
        HistoryLog.open(data.resolve("state-history"), kind.fileName(), new LogLayout.Single())) {
      for (long blockNum = log.range().begin(); blockNum < log.range().end(); blockNum++) {
        try (LogEntry entry = requireNonNull(log.entry(blockNum));
            InputStream in = entry.open()) {
          count += counter.countIn(in);
        }
      }
    }
    return count;
  }

  private static long actionsIn(InputStream traces) throws IOException {
    return RecordedTransaction.readAll(new ValueStream(traces, 0), (action, _) -> action).stream()
        .mapToLong(transaction -> transaction.actions().size())
        .sum();
  }

  private static long rowChangesIn(InputStream deltas) throws IOException {
    var in = new DeltaReader(deltas);
    in.seek(DeltaReader.CONTRACT_ROW);
    long count = 0;
    while (in.nextRow() != null) {
      count++;
    }
    return count;
  }
}
