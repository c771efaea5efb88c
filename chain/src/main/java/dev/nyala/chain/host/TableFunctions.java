package dev.nyala.chain.host;

import dev.nyala.chain.execution.ActionContext;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.state.BillableSize;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.protocol.Name;

/** Rows by primary key. */
public final class TableFunctions {
  private TableFunctions() {}

  @HostFunction(name = "db_store_i64")
  public static int store(
      ActionContext context, Name scope, Name name, Name payer, long key, MemorySpan value) {
    ContractTables tables = ContractTables.of(context);
    ContractTableRow table = tables.grow(scope, name, payer);
    var row = new ContractRow(table.id(), key, payer, tables.valueOf(value));
    return tables.insert(tables.primary(), table, row, row.billableSize());
  }

  @HostFunction(name = "db_update_i64")
  public static void update(ActionContext context, int iterator, Name payer, MemorySpan value) {
    ContractTables tables = ContractTables.of(context);
    ContractRow row = tables.ownRow(tables.primary(), iterator);
    Name newPayer =
        tables.rebill(row, row.billableSize(), payer, BillableSize.CONTRACT_ROW + value.length());
    tables.recycle(row);
    var changed = new ContractRow(row.tableId(), row.primaryKey(), newPayer, tables.valueOf(value));
    tables.primary().update(iterator, changed);
  }

  @HostFunction(name = "db_remove_i64")
  public static void remove(ActionContext context, int iterator) {
    ContractTables tables = ContractTables.of(context);
    ContractRow row = tables.ownRow(tables.primary(), iterator);
    tables.recycle(row);
    tables.remove(tables.primary(), iterator, row.payer(), row.billableSize());
  }

  @HostFunction(name = "db_get_i64")
  public static int get(ActionContext context, int iterator, MemorySpan buffer) {
    return buffer.putPrefixOrMeasure(cursors(context).row(iterator).value());
  }

  @HostFunction(name = "db_next_i64")
  public static int next(ActionContext context, int iterator, @Pointer(8) MemorySpan key) {
    return cursors(context).next(iterator, key);
  }

  @HostFunction(name = "db_previous_i64")
  public static int previous(ActionContext context, int iterator, @Pointer(8) MemorySpan key) {
    return cursors(context).previous(iterator, key);
  }

  @HostFunction(name = "db_find_i64")
  public static int find(ActionContext context, Name code, Name scope, Name name, long key) {
    return cursors(context).find(ContractTables.of(context).find(code, scope, name), key);
  }

  @HostFunction(name = "db_lowerbound_i64")
  public static int lowerBound(ActionContext context, Name code, Name scope, Name name, long key) {
    ContractTableRow table = ContractTables.of(context).find(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : cursors(context).ceiling(table, ContractRow.key(table.id(), key));
  }

  @HostFunction(name = "db_upperbound_i64")
  public static int upperBound(ActionContext context, Name code, Name scope, Name name, long key) {
    ContractTableRow table = ContractTables.of(context).find(code, scope, name);
    return table == null
        ? IteratorCache.NONE
        : cursors(context).higher(table, ContractRow.key(table.id(), key));
  }

  @HostFunction(name = "db_end_i64")
  public static int end(ActionContext context, Name code, Name scope, Name name) {
    return cursors(context).end(ContractTables.of(context).find(code, scope, name));
  }

  private static IteratorCache<ContractRow> cursors(ActionContext context) {
    return ContractTables.of(context).primary();
  }
}
