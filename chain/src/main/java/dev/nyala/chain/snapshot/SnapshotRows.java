package dev.nyala.chain.snapshot;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.BlockStateCodec;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.TableEntry;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.state.TransactionRow;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.codec.Packable;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * Lists the rows of a state as a snapshot holds them, in memory that does not grow with the state.
 *
 * @param heartbeat called during long spells without a row; it may throw to give up
 */
record SnapshotRows(StateReader state, BlockState block, Runnable heartbeat) {
  SnapshotRows {
    state = state.uncached();
  }

  void list(Section section, RowBuffer rows) {
    var byId = new CreationOrder(state, heartbeat);
    switch (section) {
      case HEADER -> rows.accept(out -> out.writeUint32(BlockStateCodec.VERSION));
      case BLOCK_STATE -> rows.accept(out -> BlockStateCodec.write(block, out));
      case ACCOUNTS -> byId.list(Tables.ACCOUNTS, rows);
      case ACCOUNT_METADATA -> byId.listPerAccount(Tables.ACCOUNT_METADATA, rows);
      case RAM_CORRECTIONS -> byId.list(Tables.RAM_CORRECTIONS, rows);
      case GLOBAL_PROPERTIES -> state.all(Tables.GLOBAL_PROPERTIES).forEach(rows);
      case PROTOCOL_STATE -> state.all(Tables.PROTOCOL_STATE).forEach(rows);
      case DYNAMIC_GLOBAL_PROPERTIES -> state.all(Tables.DYNAMIC_GLOBAL_PROPERTIES).forEach(rows);
      case BLOCK_SUMMARIES -> listBlockSummaries(rows);
      case TRANSACTIONS -> listUnexpiredTransactions(rows);
      case GENERATED_TRANSACTIONS -> byId.list(Tables.GENERATED_TRANSACTIONS, rows);
      case CONTRACT_TABLES -> byId.list(Tables.CONTRACT_TABLES, rows);
      case CODE -> byId.list(Tables.CODE, rows);
      case CONTRACT_ROWS -> listEntries(Tables.CONTRACT_ROWS, rows);
      case INDEX64, INDEX128, INDEX256, INDEX_DOUBLE, INDEX_LONG_DOUBLE ->
          listEntries(Tables.secondaryRows(requireNonNull(section.secondaryKind())), rows);
      case PERMISSIONS -> byId.listPermissions(rows);
      case PERMISSION_LINKS -> byId.list(Tables.PERMISSION_LINKS, rows);
      case RESOURCE_LIMITS -> byId.list(Tables.RESOURCE_LIMITS, rows);
      case RESOURCE_USAGE -> byId.listPerAccount(Tables.RESOURCE_USAGE, rows);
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

  private void listEntries(Table<? extends TableEntry> kind, RowBuffer rows) {
    new TableEntries(state, kind, heartbeat).list(rows);
  }
}
