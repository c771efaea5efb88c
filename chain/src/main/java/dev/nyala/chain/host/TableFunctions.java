package dev.nyala.chain.host;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.database.ContractIndex;
import dev.nyala.chain.execution.database.PrimaryIndex;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.protocol.Name;

/** Rows by primary key. */
public final class TableFunctions {
  private TableFunctions() {}

  @HostFunction(name = "db_store_i64")
  public static int store(
      ActionContext context, Name scope, Name table, Name payer, long key, MemorySpan value) {
    return rows(context).store(scope, table, payer, key, value);
  }

  @HostFunction(name = "db_update_i64")
  public static void update(ActionContext context, int iterator, Name payer, MemorySpan value) {
    rows(context).update(iterator, payer, value);
  }

  @HostFunction(name = "db_remove_i64")
  public static void remove(ActionContext context, int iterator) {
    rows(context).remove(iterator);
  }

  @HostFunction(name = "db_get_i64")
  public static int get(ActionContext context, int iterator, MemorySpan buffer) {
    return buffer.putPrefixOrMeasure(rows(context).valueOf(iterator));
  }

  @HostFunction(name = "db_next_i64")
  public static int next(ActionContext context, int iterator, @Pointer(8) MemorySpan key) {
    PrimaryIndex rows = rows(context);
    return putPrimaryKey(rows, rows.next(iterator), key);
  }

  @HostFunction(name = "db_previous_i64")
  public static int previous(ActionContext context, int iterator, @Pointer(8) MemorySpan key) {
    PrimaryIndex rows = rows(context);
    return putPrimaryKey(rows, rows.previous(iterator), key);
  }

  @HostFunction(name = "db_find_i64")
  public static int find(ActionContext context, Name code, Name scope, Name table, long key) {
    return rows(context).findPrimary(code, scope, table, key);
  }

  @HostFunction(name = "db_lowerbound_i64")
  public static int lowerBound(ActionContext context, Name code, Name scope, Name table, long key) {
    return rows(context).lowerBound(code, scope, table, key);
  }

  @HostFunction(name = "db_upperbound_i64")
  public static int upperBound(ActionContext context, Name code, Name scope, Name table, long key) {
    return rows(context).upperBound(code, scope, table, key);
  }

  @HostFunction(name = "db_end_i64")
  public static int end(ActionContext context, Name code, Name scope, Name table) {
    return rows(context).end(code, scope, table);
  }

  /** Gives the contract the primary key, if the iterator is a row's. Returns the iterator. */
  static int putPrimaryKey(ContractIndex<?> index, int iterator, MemorySpan primaryKey) {
    if (iterator >= 0) {
      primaryKey.put(index.primaryKeyOf(iterator));
    }
    return iterator;
  }

  private static PrimaryIndex rows(ActionContext context) {
    return context.database().primary();
  }
}
