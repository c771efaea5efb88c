package dev.nyala.node.fork;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chainbase.Delivery;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.Mirror;

/** Fetches from the table that a range's keys begin with, as an {@code Origin} does. */
interface RowFetcher {
  Delivery rows(ContractTableRow table, KeyRange range, boolean ascending, Mirror known);

  /** Index entries, by their secondary keys. */
  Delivery entries(
      ContractTableRow table, SecondaryKind kind, KeyRange range, boolean ascending, Mirror known);

  /** One row's entry in an index, if it has one. */
  Delivery entryOf(ContractTableRow table, SecondaryKind kind, long primaryKey, Mirror known);
}
