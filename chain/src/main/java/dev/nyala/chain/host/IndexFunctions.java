package dev.nyala.chain.host;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.database.SecondaryIndex;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.chain.host.HostFunction.SecondaryKey;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.protocol.Name;

/** Rows by secondary key. Each declaration stands for five functions, one for each kind of key. */
public final class IndexFunctions {
  private IndexFunctions() {}

  @HostFunction(name = "db_idx*_store")
  public static int store(
      ActionContext context,
      SecondaryKind kind,
      Name scope,
      Name table,
      Name payer,
      long id,
      @SecondaryKey MemorySpan key) {
    return context.database().secondary(kind).store(scope, table, payer, id, key);
  }

  @HostFunction(name = "db_idx*_update")
  public static void update(
      ActionContext context,
      SecondaryKind kind,
      int iterator,
      Name payer,
      @SecondaryKey MemorySpan key) {
    context.database().secondary(kind).update(iterator, payer, key);
  }

  @HostFunction(name = "db_idx*_remove")
  public static void remove(ActionContext context, SecondaryKind kind, int iterator) {
    context.database().secondary(kind).remove(iterator);
  }

  @HostFunction(name = "db_idx*_find_secondary")
  public static int findSecondary(
      ActionContext context,
      SecondaryKind kind,
      Name code,
      Name scope,
      Name table,
      @SecondaryKey MemorySpan key,
      @Pointer(8) MemorySpan id) {
    SecondaryIndex index = context.database().secondary(kind);
    return TableFunctions.putPrimaryKey(index, index.findSecondary(code, scope, table, key), id);
  }

  @HostFunction(name = "db_idx*_find_primary")
  public static int findPrimary(
      ActionContext context,
      SecondaryKind kind,
      Name code,
      Name scope,
      Name table,
      @SecondaryKey MemorySpan key,
      long id) {
    SecondaryIndex index = context.database().secondary(kind);
    index.requireKeySize(key);
    int iterator = index.findPrimary(code, scope, table, id);
    if (iterator >= 0) {
      key.putPart(index.secondaryKeyOf(iterator), 0);
    }
    return iterator;
  }

  @HostFunction(name = "db_idx*_lowerbound")
  public static int lowerBound(
      ActionContext context,
      SecondaryKind kind,
      Name code,
      Name scope,
      Name table,
      @SecondaryKey MemorySpan key,
      @Pointer(8) MemorySpan id) {
    SecondaryIndex index = context.database().secondary(kind);
    return putBothKeys(index, index.lowerBound(code, scope, table, key), key, id);
  }

  @HostFunction(name = "db_idx*_upperbound")
  public static int upperBound(
      ActionContext context,
      SecondaryKind kind,
      Name code,
      Name scope,
      Name table,
      @SecondaryKey MemorySpan key,
      @Pointer(8) MemorySpan id) {
    SecondaryIndex index = context.database().secondary(kind);
    return putBothKeys(index, index.upperBound(code, scope, table, key), key, id);
  }

  @HostFunction(name = "db_idx*_end")
  public static int end(
      ActionContext context, SecondaryKind kind, Name code, Name scope, Name table) {
    return context.database().secondary(kind).end(code, scope, table);
  }

  @HostFunction(name = "db_idx*_next")
  public static int next(
      ActionContext context, SecondaryKind kind, int iterator, @Pointer(8) MemorySpan id) {
    SecondaryIndex index = context.database().secondary(kind);
    return TableFunctions.putPrimaryKey(index, index.next(iterator), id);
  }

  @HostFunction(name = "db_idx*_previous")
  public static int previous(
      ActionContext context, SecondaryKind kind, int iterator, @Pointer(8) MemorySpan id) {
    SecondaryIndex index = context.database().secondary(kind);
    return TableFunctions.putPrimaryKey(index, index.previous(iterator), id);
  }

  /** The two buffers may overlap, so the order of these writes is part of consensus. */
  private static int putBothKeys(
      SecondaryIndex index, int iterator, MemorySpan secondary, MemorySpan primary) {
    if (iterator >= 0) {
      primary.put(index.primaryKeyOf(iterator));
      secondary.putPart(index.secondaryKeyOf(iterator), 0);
      if (primary.isWrittenLate()) {
        primary.put(index.primaryKeyOf(iterator));
      }
    }
    return iterator;
  }
}
