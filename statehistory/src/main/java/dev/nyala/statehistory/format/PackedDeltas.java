package dev.nyala.statehistory.format;

import dev.nyala.chainbase.WriteLog;
import java.util.ArrayList;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** One block's deltas, packed by the first of the stores that want them. Any thread. */
final class PackedDeltas {
  private static final long MAX_TABLE_BYTES = 2 << 20;

  private final Map<String, Optional<DeltaTable.Delta>> byTable = new ConcurrentHashMap<>();

  private PackedDeltas() {}

  static DeltaTable.Delta of(DeltaTable<?> table, WriteLog writes) {
    return writes
        .companion(PackedDeltas.class, PackedDeltas::new)
        .byTable
        .computeIfAbsent(
            table.name(),
            _ -> packed(table.changes(writes), Math.min(writes.weight(), MAX_TABLE_BYTES)))
        .orElseGet(() -> table.changes(writes));
  }

  /** Empty beyond a size, since large rows lie outside the heap and may not fit it. */
  private static Optional<DeltaTable.Delta> packed(DeltaTable.Delta delta, long maxBytes) {
    var rows = new ArrayList<DeltaRow>(delta.rowCount());
    long bytes = 0;
    for (DeltaRow row : delta.rows()) {
      bytes += row.data().size();
      if (bytes > maxBytes) {
        return Optional.empty();
      }
      rows.add(row);
    }
    return Optional.of(new DeltaTable.Delta(delta.name(), rows.size(), rows));
  }
}
