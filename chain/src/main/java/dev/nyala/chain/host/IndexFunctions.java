package dev.nyala.chain.host;

import dev.nyala.chain.execution.ActionContext;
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
    return SecondaryIndex.of(context, kind).store(scope, table, payer, id, key);
  }

  @HostFunction(name = "db_idx*_update")
  public static void update(
      ActionContext context,
      SecondaryKind kind,
      int iterator,
      Name payer,
      @SecondaryKey MemorySpan key) {
    SecondaryIndex.of(context, kind).update(iterator, payer, key);
  }

  @HostFunction(name = "db_idx*_remove")
  public static void remove(ActionContext context, SecondaryKind kind, int iterator) {
    SecondaryIndex.of(context, kind).remove(iterator);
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
    return SecondaryIndex.of(context, kind).findSecondary(code, scope, table, key, id);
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
    return SecondaryIndex.of(context, kind).findPrimary(code, scope, table, key, id);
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
    return SecondaryIndex.of(context, kind).lowerBound(code, scope, table, key, id);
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
    return SecondaryIndex.of(context, kind).upperBound(code, scope, table, key, id);
  }

  @HostFunction(name = "db_idx*_end")
  public static int end(
      ActionContext context, SecondaryKind kind, Name code, Name scope, Name table) {
    return SecondaryIndex.of(context, kind).end(code, scope, table);
  }

  @HostFunction(name = "db_idx*_next")
  public static int next(
      ActionContext context, SecondaryKind kind, int iterator, @Pointer(8) MemorySpan id) {
    return SecondaryIndex.of(context, kind).cursors().next(iterator, id);
  }

  @HostFunction(name = "db_idx*_previous")
  public static int previous(
      ActionContext context, SecondaryKind kind, int iterator, @Pointer(8) MemorySpan id) {
    return SecondaryIndex.of(context, kind).cursors().previous(iterator, id);
  }
}
