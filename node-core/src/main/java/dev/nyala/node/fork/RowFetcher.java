package dev.nyala.node.fork;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chainbase.FetchedRows;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.Mirror;

/** Fetches from the table that a range's keys begin with, as an {@code Origin} does. */
interface RowFetcher {
  FetchedRows rows(ContractTableRow table, KeyRange range, boolean ascending, Mirror known);

  /** Index entries, by their secondary keys. */
  FetchedRows entries(
      ContractTableRow table, SecondaryKind kind, KeyRange range, boolean ascending, Mirror known);

  /** One row's entry in an index, if it has one. */
  FetchedRows entryOf(ContractTableRow table, SecondaryKind kind, long primaryKey, Mirror known);
}
