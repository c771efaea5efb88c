package dev.nyala.chainbase;

import java.util.ArrayList;
import java.util.function.Consumer;

/**
 * Lists a large table in the order of a secondary index, by reading it straight through and sorting
 * it. Following the index would touch a page at random for each row.
 */
final class SortedScan {
  /** A guess at a row's size, by which a table that would fit in a portion is left alone. */
  private static final int ROW_BYTES = 128;

  private SortedScan() {}

  static boolean pays(StateReader state, Index<?> index, SortSpace space) {
    return index instanceof Index.Secondary
        && state.rowCount(index.table()) * ROW_BYTES > space.portionBytes();
  }

  static <R> void list(
      StateReader state,
      Index<R> index,
      SortSpace space,
      Runnable heartbeat,
      Consumer<? super R> action) {
    Table<R> table = index.table();
    try (var file = new RunFile(space)) {
      var runs = new ArrayList<RunFile.Run>();
      var portion = new EntryBuffer();
      long bytes = 0;
      for (R row : state.all(table)) {
        Key key = index.keyOf(row);
        bytes += key == null ? 0 : portion.add(key, table.encode(row));
        if (bytes > space.portionBytes()) {
          heartbeat.run();
          runs.add(file.write(portion));
          portion = new EntryBuffer();
          bytes = 0;
        }
      }
      if (!portion.isEmpty()) {
        runs.add(file.write(portion));
      }
      file.merge(runs, entry -> action.accept(table.row(table.decode(entry.value()))));
    }
  }
}
