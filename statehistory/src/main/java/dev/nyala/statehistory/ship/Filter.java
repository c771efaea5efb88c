package dev.nyala.statehistory.ship;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.ValueStream;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.format.DeltaWriter;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.LogEntry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The part of the traces and deltas that a client wants. An empty list leaves its log unfiltered.
 *
 * @param actions a transaction is kept, whole, if one of its actions matches by contract or by
 *     receiver
 * @param tables the rows of these are kept, and the accounts of their contracts, which hold the
 *     ABIs
 */
record Filter(List<Selector> actions, List<Selector> tables) {
  /** An action or table of a contract. The empty name stands for any. */
  record Selector(Name contract, Name name) {
    boolean covers(Name account) {
      return contract.isEmpty() || contract.equals(account);
    }

    boolean matches(Name account, Name member) {
      return covers(account) && (name.isEmpty() || name.equals(member));
    }
  }

  private record Extent(long start, long end) {}

  private static final int COPY_BYTES = 8 << 10;

  Content apply(LogKind kind, LogEntry entry) throws IOException {
    return switch (kind) {
      case TRACES -> actions.isEmpty() ? Content.of(entry) : traces(entry);
      case DELTAS -> tables.isEmpty() ? Content.of(entry) : deltas(entry);
      case FINALITY -> Content.of(entry);
    };
  }

  /** The entry may be larger than the heap, so it is read twice: to choose, and to copy. */
  private Content traces(LogEntry entry) throws IOException {
    var kept = new ArrayList<Extent>();
    try (InputStream source = entry.open()) {
      var in = new ValueStream(source, 0);
      for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
        long start = in.position();
        var matches = new AtomicBoolean();
        var _ =
            RecordedTransaction.read(
                in,
                (action, _) -> {
                  matches.compareAndSet(false, keeps(action));
                  return null;
                });
        if (matches.get()) {
          kept.add(new Extent(start, in.position()));
        }
      }
    }
    byte[] count = new ByteWriter().writeListSize(kept.size()).toArray();
    return new Content(
        count.length + kept.stream().mapToLong(each -> each.end() - each.start()).sum(),
        out -> {
          out.write(count);
          copy(entry, kept, out);
        });
  }

  private static void copy(LogEntry entry, List<Extent> extents, OutputStream target)
      throws IOException {
    try (InputStream in = entry.open()) {
      long position = 0;
      for (Extent extent : extents) {
        in.skipNBytes(extent.start() - position);
        for (position = extent.start(); position < extent.end(); ) {
          int size = (int) Math.min(extent.end() - position, COPY_BYTES);
          target.write(in.readNBytes(size));
          position += size;
        }
      }
    }
  }

  /**
   * The entry may be a whole state, so it is read twice rather than held: to count, and to copy.
   */
  private Content deltas(LogEntry entry) throws IOException {
    var rowCounts = new LinkedHashMap<String, Long>();
    long rowBytes = 0;
    try (var in = new DeltaReader(entry.open())) {
      for (String table; (table = in.nextTable()) != null; ) {
        for (DeltaRow row; (row = in.nextRow()) != null; ) {
          if (keeps(table, row)) {
            rowCounts.merge(table, 1L, Long::sum);
            rowBytes += row.packedSize();
          }
        }
      }
    }
    var headers = new ByteArrayOutputStream();
    var withoutRows = new DeltaWriter(headers, rowCounts.size());
    for (Map.Entry<String, Long> table : rowCounts.entrySet()) {
      withoutRows.beginTable(table.getKey(), table.getValue());
    }
    return new Content(headers.size() + rowBytes, out -> copy(entry, rowCounts, out));
  }

  private void copy(LogEntry entry, Map<String, Long> rowCounts, OutputStream target)
      throws IOException {
    var out = new DeltaWriter(target, rowCounts.size());
    try (var in = new DeltaReader(entry.open())) {
      for (Map.Entry<String, Long> table : rowCounts.entrySet()) {
        in.seek(table.getKey());
        out.beginTable(table.getKey(), table.getValue());
        for (DeltaRow row; (row = in.nextRow()) != null; ) {
          if (keeps(table.getKey(), row)) {
            out.row(row);
          }
        }
      }
    }
  }

  private boolean keeps(RecordedAction action) {
    Action act = action.act();
    return actions.stream()
        .anyMatch(
            each ->
                each.matches(act.account(), act.name())
                    || each.matches(action.receiver(), act.name()));
  }

  private boolean keeps(String table, DeltaRow row) {
    ByteReader fields = row.fields();
    if (table.equals(DeltaReader.ACCOUNT)) {
      Name account = fields.readName();
      return tables.stream().anyMatch(each -> each.covers(account));
    }
    if (table.equals(DeltaReader.KEY_VALUE)) {
      Name owner = fields.readName();
      Name laidOutIn = KeyValueTables.tableOf(fields.readLargeBytes()).orElse(Name.EMPTY);
      return tables.stream().anyMatch(each -> each.matches(owner, laidOutIn));
    }
    if (!DeltaReader.belongsToContracts(table)) {
      return false;
    }
    Name contract = fields.readName();
    fields.skip(Long.BYTES); // scope
    Name name = fields.readName();
    // A contract numbers a table's further indices in the last four bits of its name.
    Name indexed = table.equals(DeltaReader.CONTRACT_ROW) ? name : new Name(name.bits() & ~0xfL);
    return tables.stream()
        .anyMatch(each -> each.matches(contract, name) || each.matches(contract, indexed));
  }
}
