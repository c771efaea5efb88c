package dev.nyala.statehistory.format;

import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore.Entry;
import dev.nyala.chainbase.ExternalSorter;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import dev.nyala.chainbase.TableChanges;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/**
 * One of the tables that deltas report.
 *
 * @param order how the whole table is listed
 * @param reportsRewrites whether an update is reported even if nothing that clients see has changed
 */
record DeltaTable<R>(
    String name, Index<R> order, BiConsumer<ByteWriter, R> format, boolean reportsRewrites) {
  /** Their rows are created with their accounts, and have no ids of their own. */
  private static final Set<Index<?>> PER_ACCOUNT =
      Set.of(Tables.ACCOUNT_METADATA, Tables.RESOURCE_USAGE);

  /**
   * All of them, in the order in which deltas list them. {@code tables} finds a contract's table by
   * its id.
   */
  static List<DeltaTable<?>> all(LongFunction<ContractTableRow> tables) {
    var all = new ArrayList<DeltaTable<?>>();
    all.add(everyWrite(DeltaReader.ACCOUNT, Tables.ACCOUNTS_BY_ID, RowFormats::account));
    all.add(
        changesOnly(
            DeltaReader.ACCOUNT_METADATA, Tables.ACCOUNT_METADATA, RowFormats::accountMetadata));
    all.add(changesOnly("code", Tables.CODE_BY_ID, RowFormats::code));
    all.add(changesOnly("contract_table", Tables.CONTRACT_TABLES_BY_ID, RowFormats::contractTable));
    all.add(
        everyWrite(
            DeltaReader.CONTRACT_ROW,
            Tables.CONTRACT_ROWS,
            (out, row) -> RowFormats.contractRow(out, tables.apply(row.tableId()), row)));
    for (SecondaryKind kind : SecondaryKind.values()) {
      all.add(
          everyWrite(
              "contract_index" + kind.suffix(),
              Tables.secondaryRows(kind),
              (out, row) -> RowFormats.secondaryRow(out, tables.apply(row.tableId()), kind, row)));
    }
    all.add(everyWrite(DeltaReader.KEY_VALUE, Tables.KEY_VALUES, RowFormats::keyValue));
    all.add(everyWrite("global_property", Tables.GLOBAL_PROPERTIES, RowFormats::globalProperty));
    all.add(
        everyWrite(
            "generated_transaction",
            Tables.GENERATED_TRANSACTIONS_BY_ID,
            RowFormats::generatedTransaction));
    all.add(changesOnly("protocol_state", Tables.PROTOCOL_STATE, RowFormats::protocolState));
    all.add(everyWrite("permission", Tables.PERMISSIONS_BY_ID, RowFormats::permission));
    all.add(
        everyWrite("permission_link", Tables.PERMISSION_LINKS_BY_ID, RowFormats::permissionLink));
    all.add(
        changesOnly("resource_limits", Tables.RESOURCE_LIMITS_BY_ID, RowFormats::resourceLimits));
    all.add(everyWrite("resource_usage", Tables.RESOURCE_USAGE, RowFormats::resourceUsage));
    all.add(changesOnly("resource_limits_state", Tables.RESOURCE_STATE, RowFormats::resourceState));
    all.add(
        everyWrite("resource_limits_config", Tables.RESOURCE_CONFIG, RowFormats::resourceConfig));
    return all;
  }

  private static <R> DeltaTable<R> everyWrite(
      String name, Index<R> order, BiConsumer<ByteWriter, R> format) {
    return new DeltaTable<>(name, order, format, true);
  }

  private static <R> DeltaTable<R> changesOnly(
      String name, Index<R> order, BiConsumer<ByteWriter, R> format) {
    return new DeltaTable<>(name, order, format, false);
  }

  long rowCount(StateReader state) {
    return state.rowCount(order.table());
  }

  /** Writes every row in the order of its creation, reading the table straight through. */
  void writeWhole(StateReader state, DeltaSink out) throws IOException {
    out.beginTable(name, rowCount(state));
    if (PER_ACCOUNT.contains(order)) {
      writeSorted(
          state,
          Tables.ACCOUNTS_BY_ID,
          account -> state.require(order, AccountRow.key(account.name())),
          out);
    } else if (order instanceof Table) {
      for (R row : state.all(order)) {
        out.row(new DeltaRow(true, pack(row)));
      }
    } else {
      writeSorted(state, order, row -> row, out);
    }
  }

  private <S> void writeSorted(
      StateReader state, Index<S> index, Function<S, R> rowOf, DeltaSink out) throws IOException {
    try (ExternalSorter sorted =
        state.sorted(index, () -> {}, each -> pack(rowOf.apply(each)).unsafeArray())) {
      for (Entry entry : sorted) {
        out.row(new DeltaRow(true, Bytes.wrap(entry.value())));
      }
    }
  }

  /** Removals come before insertions, since a block may remove a row and then reuse its key. */
  Delta changes(WriteLog writes) {
    TableChanges<R> changes = writes.changes(order.table());
    List<R> modified =
        changes.modified().stream()
            .filter(row -> reportsRewrites || !pack(row.after()).equals(pack(row.before())))
            .map(TableChanges.Modified::after)
            .toList();
    Iterable<DeltaRow> rows =
        () ->
            Stream.concat(
                    Stream.concat(packing(true, modified), packing(false, changes.removed())),
                    packing(true, changes.inserted()))
                .iterator();
    int count = modified.size() + changes.removed().size() + changes.inserted().size();
    return new Delta(name, count, rows);
  }

  /** Each row is packed as it is listed: together they may not fit the heap. */
  private Stream<DeltaRow> packing(boolean present, List<R> rows) {
    return rows.stream().map(row -> new DeltaRow(present, pack(row)));
  }

  private Bytes pack(R row) {
    var out = new ByteWriter();
    format.accept(out, row);
    return out.toBytes();
  }

  /** The rows that one table has to report. */
  record Delta(String name, int rowCount, Iterable<DeltaRow> rows) {}
}
