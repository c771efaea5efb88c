package dev.nyala.chain.state;

import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.Table;
import java.util.Comparator;
import java.util.Iterator;
import java.util.PriorityQueue;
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

  public static Iterable<TransactionRow> transactions(StateReader state) {
    return () -> new MergedExpirations(state);
  }

  /** These rows are created with their account, and accounts are never removed. */
  private static <R> Iterable<R> perAccount(StateReader state, Table<R> table) {
    return () ->
        StreamSupport.stream(state.all(Tables.ACCOUNTS_BY_ID).spliterator(), false)
            .map(account -> state.require(table, AccountRow.key(account.name())))
            .iterator();
  }

  /** Merges the runs of transactions that expire in the same second; each is in order of id. */
  private static final class MergedExpirations implements Iterator<TransactionRow> {
    private static final Index<TransactionRow> INDEX = Tables.TRANSACTIONS_BY_EXPIRATION;

    private final StateReader state;
    private final PriorityQueue<TransactionRow> heads =
        new PriorityQueue<>(Comparator.comparingLong(TransactionRow::id));

    MergedExpirations(StateReader state) {
      this.state = state;
      TransactionRow head = state.first(INDEX, KeyRange.ALL);
      while (head != null) {
        heads.add(head);
        head = state.first(INDEX, KeyRange.ALL.from(Key.of(head.expiration().seconds() + 1)));
      }
    }

    @Override
    public boolean hasNext() {
      return !heads.isEmpty();
    }

    @Override
    public TransactionRow next() {
      TransactionRow row = heads.remove();
      long second = row.expiration().seconds();
      TransactionRow following = state.higher(INDEX, Key.of(second), Key.of(second, row.id()));
      if (following != null) {
        heads.add(following);
      }
      return row;
    }
  }
}
