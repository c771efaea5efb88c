package dev.nyala.chain.state;

import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import java.util.stream.StreamSupport;

/**
 * Lists rows in the order of their creation for the tables that have no index by id, in memory that
 * does not grow with the number of rows.
 */
public final class CreationOrder {
  private CreationOrder() {}

  public static Iterable<AccountMetadataRow> accountMetadata(StateReader state) {
    return perAccount(state, Tables.ACCOUNT_METADATA);
  }

  public static Iterable<ResourceUsageRow> resourceUsage(StateReader state) {
    return perAccount(state, Tables.RESOURCE_USAGE);
  }

  /** These rows are created with their account, and accounts are never removed. */
  private static <R> Iterable<R> perAccount(StateReader state, Table<R> table) {
    return () ->
        StreamSupport.stream(state.all(Tables.ACCOUNTS_BY_ID).spliterator(), false)
            .map(account -> state.require(table, AccountRow.key(account.name())))
            .iterator();
  }
}
