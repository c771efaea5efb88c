package dev.nyala.node.fork;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.FetchedRows;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.math.BigInteger;
import java.util.List;

/** Fetches which tables a contract has, by {@code get_table_by_scope}. */
record ScopeFetcher(SourceApi source, ForkPoint point) {
  private static final int PAGE = 1_000;

  /** A page begins with a whole scope, so one table brings the others of its scope along. */
  FetchedRows tables(KeyRange range, boolean ascending) {
    Name code = new Name(range.start().word(0));
    var keys = new NumberedKeys(Key.of(code.bits()), 2);
    BigInteger low = keys.lowestIn(range);
    BigInteger high = keys.highestIn(range);
    if (low.compareTo(high) > 0) {
      return new FetchedRows().complete(Tables.CONTRACT_TABLES, range);
    }
    long firstScope = NumberedKeys.head(low).longValue();
    long lastScope = NumberedKeys.head(high).longValue();
    KeyRange scopes = keys.between(NumberedKeys.firstOfHead(low), NumberedKeys.lastOfHead(high));
    boolean isOneTable = low.equals(high) && low.longValue() != 0;
    if (!isOneTable || firstScope != 0) {
      FetchedRows page = page(code, firstScope, lastScope, Name.EMPTY, scopes, ascending);
      if (!isOneTable || page.reaches(Tables.CONTRACT_TABLES, range, ascending)) {
        return page;
      }
    }
    // The page ended within the scope, or in the scope 0 might have.
    return page(code, firstScope, lastScope, new Name(low.longValue()), range, ascending);
  }

  private FetchedRows page(
      Name code, long firstScope, long lastScope, Name only, KeyRange asked, boolean ascending) {
    Json reply =
        source.call(
            "get_table_by_scope",
            out ->
                out.field("code", code)
                    .field("table", only)
                    .field("lower_bound", Long.toUnsignedString(firstScope))
                    .field("upper_bound", Long.toUnsignedString(lastScope))
                    .field("reverse", !ascending)
                    .field("limit", PAGE)
                    .optionalField("block_num", point.pinnedBlock(), JsonWriter::number));
    List<ContractTableRow> tables = reply.get("rows").list(row -> tableOf(code, row));
    var fetchedRows = new FetchedRows();
    tables.forEach(table -> fetchedRows.add(Tables.CONTRACT_TABLES, table));
    Key last = tables.isEmpty() ? null : Tables.CONTRACT_TABLES.keyOf(tables.getLast());
    // If the next page begins in the scope 0, nodeos names it as it does the end.
    boolean mayGoOn = !reply.get("more").string().isEmpty() || tables.size() >= PAGE;
    if (!mayGoOn) {
      return fetchedRows.complete(Tables.CONTRACT_TABLES, asked);
    }
    return last == null
        ? fetchedRows
        : fetchedRows.complete(
            Tables.CONTRACT_TABLES, ascending ? asked.through(last) : asked.from(last));
  }

  private static ContractTableRow tableOf(Name code, Json json) {
    Name scope = json.get("scope").name();
    Name table = json.get("table").name();
    return new ContractTableRow(
        ForkIds.of(ContractTableRow.key(code, scope, table)),
        code,
        scope,
        table,
        json.get("payer").name(),
        json.get("count").uint32());
  }
}
