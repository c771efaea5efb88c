package dev.nyala.chain.snapshot;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.BlockStateCodec;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.PermissionSnapshot;
import dev.nyala.chain.state.TableEntry;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.TransactionRow;
import dev.nyala.chainbase.ExternalSorter;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lists the rows of a state as a snapshot holds them, in memory that does not grow with the state.
 *
 * @param heartbeat called during long spells without a row; it may throw to give up
 */
public record SnapshotRows(StateReader state, BlockState block, Runnable heartbeat) {
  /** A table whose entries take less heap than this is read once; a larger one is counted first. */
  private static final int MAX_BUFFERED_BYTES = 1 << 20;

  public SnapshotRows {
    state = state.uncached();
  }

  public void list(Section section, Consumer<Packable> rows) {
    switch (section) {
      case HEADER -> rows.accept(out -> out.writeUint32(BlockStateCodec.VERSION));
      case BLOCK_STATE -> rows.accept(out -> BlockStateCodec.write(block, out));
      case ACCOUNTS -> listSorted(Tables.ACCOUNTS_BY_ID, rows);
      case ACCOUNT_METADATA -> listPerAccount(Tables.ACCOUNT_METADATA, rows);
      case RAM_CORRECTIONS -> listSorted(Tables.RAM_CORRECTIONS_BY_ID, rows);
      case GLOBAL_PROPERTIES -> state.all(Tables.GLOBAL_PROPERTIES).forEach(rows);
      case PROTOCOL_STATE -> state.all(Tables.PROTOCOL_STATE).forEach(rows);
      case DYNAMIC_GLOBAL_PROPERTIES -> state.all(Tables.DYNAMIC_GLOBAL_PROPERTIES).forEach(rows);
      case BLOCK_SUMMARIES -> listBlockSummaries(rows);
      case TRANSACTIONS -> listUnexpiredTransactions(rows);
      case GENERATED_TRANSACTIONS -> listSorted(Tables.GENERATED_TRANSACTIONS_BY_ID, rows);
      case CONTRACT_TABLES -> listSorted(Tables.CONTRACT_TABLES_BY_ID, rows);
      case CODE -> listSorted(Tables.CODE_BY_ID, rows);
      case CONTRACT_ROWS -> listEntries(Tables.CONTRACT_ROWS, rows);
      case INDEX64, INDEX128, INDEX256, INDEX_DOUBLE, INDEX_LONG_DOUBLE ->
          listEntries(Tables.secondaryRows(requireNonNull(section.secondaryKind())), rows);
      case PERMISSIONS ->
          listSorted(Tables.PERMISSIONS_BY_ID, row -> PermissionSnapshot.of(state, row), rows);
      case PERMISSION_LINKS -> listSorted(Tables.PERMISSION_LINKS_BY_ID, rows);
      case RESOURCE_LIMITS -> listSorted(Tables.RESOURCE_LIMITS_BY_ID, rows);
      case RESOURCE_USAGE -> listPerAccount(Tables.RESOURCE_USAGE, rows);
      case RESOURCE_STATE -> state.all(Tables.RESOURCE_STATE).forEach(rows);
      case RESOURCE_CONFIG -> state.all(Tables.RESOURCE_CONFIG).forEach(rows);
      case KEY_VALUES -> state.all(Tables.KEY_VALUES).forEach(rows);
      case KEY_VALUE_LIMITS -> state.all(Tables.KEY_VALUE_LIMITS).forEach(rows);
    }
  }

  /** The bytes of a section's rows, for the large sections whose rows all have one size. */
  OptionalLong bytesOf(Section section) {
    return switch (section) {
      case ACCOUNT_METADATA -> bytesOf(Tables.ACCOUNT_METADATA);
      case CONTRACT_TABLES -> bytesOf(Tables.CONTRACT_TABLES);
      case RESOURCE_LIMITS -> bytesOf(Tables.RESOURCE_LIMITS);
      case RESOURCE_USAGE -> bytesOf(Tables.RESOURCE_USAGE);
      default -> OptionalLong.empty();
    };
  }

  private OptionalLong bytesOf(Table<? extends Packable> table) {
    Packable sample = state.first(table, KeyRange.ALL);
    return OptionalLong.of(sample == null ? 0 : state.rowCount(table) * sample.pack().length);
  }

  private <R extends Packable> void listSorted(Index<R> order, Consumer<Packable> rows) {
    listSorted(order, row -> row, rows);
  }

  private void listPerAccount(Table<? extends Packable> table, Consumer<Packable> rows) {
    listSorted(
        Tables.ACCOUNTS_BY_ID,
        account -> state.require(table, AccountRow.key(account.name())),
        rows);
  }

  private <R> void listSorted(Index<R> order, Function<R, Packable> form, Consumer<Packable> rows) {
    var packed = new ByteWriter();
    try (ExternalSorter sorted =
        state.sorted(order, heartbeat, row -> packed.reset().write(form.apply(row)).toArray())) {
      sorted.forEach(entry -> rows.accept(out -> out.writeRaw(entry.value())));
    }
  }

  private void listBlockSummaries(Consumer<Packable> rows) {
    int refBlockNum = 0;
    for (BlockSummaryRow stored : state.all(Tables.BLOCK_SUMMARIES)) {
      for (; refBlockNum < stored.refBlockNum(); refBlockNum++) {
        rows.accept(new BlockSummaryRow(refBlockNum, Digest.ZERO));
      }
      rows.accept(stored);
      refBlockNum++;
    }
    for (; refBlockNum < BlockSummaryRow.COUNT; refBlockNum++) {
      rows.accept(new BlockSummaryRow(refBlockNum, Digest.ZERO));
    }
  }

  private void listUnexpiredTransactions(Consumer<Packable> rows) {
    TimePoint now = block.timestamp().toTimePoint();
    for (TransactionRow row : state.all(Tables.TRANSACTIONS)) {
      if (!now.isAfter(row.expiration().toTimePoint())) {
        rows.accept(row);
      }
    }
  }

  /** Entries are stored by table id, so one pass over them keeps step with one over the tables. */
  private <R extends TableEntry> void listEntries(Table<R> table, Consumer<Packable> rows) {
    Iterator<Key> tableIds = state.keys(Tables.CONTRACT_TABLES_BY_ID);
    Iterator<R> entries = state.all(table).iterator();
    var run = new ArrayList<R>();
    long position = -1;
    for (R next = nextOf(entries); next != null; run.clear()) {
      long tableId = next.tableId();
      do {
        position++;
      } while (tableIds.next().word(0) != tableId);
      long bytes = 0;
      for (;
          next != null && next.tableId() == tableId && bytes < MAX_BUFFERED_BYTES;
          next = nextOf(entries)) {
        run.add(next);
        bytes += table.weightOf(next);
      }
      long tablePosition = position;
      long count = bytes < MAX_BUFFERED_BYTES ? run.size() : countEntries(table, tableId);
      rows.accept(out -> out.writeInt64(tablePosition));
      rows.accept(out -> out.writeVarUint32(count));
      run.forEach(rows);
      for (; next != null && next.tableId() == tableId; next = nextOf(entries)) {
        rows.accept(next);
      }
    }
  }

  private long countEntries(Table<?> table, long tableId) {
    long count = 0;
    for (Object _ : state.ascending(table, KeyRange.prefix(Key.of(tableId)))) {
      heartbeat.run();
      count++;
    }
    return count;
  }

  private static <R> @Nullable R nextOf(Iterator<R> entries) {
    return entries.hasNext() ? entries.next() : null;
  }
}
