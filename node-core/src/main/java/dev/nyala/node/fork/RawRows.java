package dev.nyala.node.fork;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.FetchedRows;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.Mirror;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.function.Function;

/** Fetches rows from a Nyala, whose {@code get_raw_table_rows} gives each with its keys. */
record RawRows(SourceApi source, ForkPoint point) implements RowFetcher {
  private static final int PAGE = 100;

  /** One order of one table, and how its rows are named and read. */
  private record Order<R>(
      ContractTableRow table, Index<R> index, String name, Function<Json, R> read) {}

  @Override
  public FetchedRows rows(ContractTableRow table, KeyRange range, boolean ascending, Mirror known) {
    var order =
        new Order<>(
            table,
            Tables.CONTRACT_ROWS,
            "",
            row ->
                new ContractRow(
                    table.id(),
                    row.get("primary_key").int64(),
                    row.get("payer").name(),
                    row.get("data").hex()));
    Key key = ContractRow.key(table.id(), range.start().word(1));
    return range.equals(KeyRange.only(key)) ? one(order, key) : page(order, range, ascending);
  }

  @Override
  public FetchedRows entries(
      ContractTableRow table, SecondaryKind kind, KeyRange range, boolean ascending, Mirror known) {
    return page(orderOf(table, kind), range, ascending);
  }

  @Override
  public FetchedRows entryOf(
      ContractTableRow table, SecondaryKind kind, long primaryKey, Mirror known) {
    return one(orderOf(table, kind), SecondaryRow.key(table.id(), primaryKey));
  }

  private static Order<SecondaryRow> orderOf(ContractTableRow table, SecondaryKind kind) {
    return new Order<>(
        table,
        Tables.bySecondary(kind),
        "idx" + kind.suffix(),
        row ->
            new SecondaryRow(
                table.id(),
                row.get("primary_key").int64(),
                row.get("payer").name(),
                Bytes.wrap(row.get("data").hash(kind.size()))));
  }

  private <R> FetchedRows one(Order<R> order, Key key) {
    Json reply = ask(order, out -> out.field("primary_key", Long.toUnsignedString(key.word(1))));
    return fetchedRowsOf(order, reply.get("rows").list(order.read()))
        .complete(order.index().table(), KeyRange.only(key));
  }

  /** It goes on past the range's far end, since the next search is likely to. */
  private <R> FetchedRows page(Order<R> order, KeyRange range, boolean ascending) {
    KeyRange all = KeyRange.prefix(order.table().rowPrefix());
    KeyRange asked = ascending ? all.from(range.start()) : all.below(requireNonNull(range.end()));
    Key end = requireNonNull(asked.end());
    Json reply =
        ask(
            order,
            out ->
                out.field("start", withoutTable(asked.start()))
                    .field("end", end.equals(all.end()) ? Bytes.EMPTY : withoutTable(end))
                    .field("reverse", !ascending)
                    .field("limit", PAGE));
    List<R> rows = reply.get("rows").list(order.read());
    FetchedRows fetchedRows = fetchedRowsOf(order, rows);
    if (!reply.get("more").bool()) {
      return fetchedRows.complete(order.index(), asked);
    }
    Key last = requireNonNull(order.index().keyOf(rows.getLast()));
    return fetchedRows.complete(order.index(), ascending ? asked.through(last) : asked.from(last));
  }

  private static <R> FetchedRows fetchedRowsOf(Order<R> order, List<R> rows) {
    var fetchedRows = new FetchedRows();
    rows.forEach(row -> fetchedRows.add(order.index().table(), row));
    return fetchedRows;
  }

  private Json ask(Order<?> order, JsonContent fields) {
    return source.call(
        "get_raw_table_rows",
        out ->
            out.field("code", order.table().code())
                .field("scope", order.table().scope())
                .field("table", order.table().table())
                .field("index", order.name())
                .optionalField("block_num", point.pinnedBlock(), JsonWriter::number)
                .value(fields));
  }

  private static Bytes withoutTable(Key key) {
    return Bytes.copyOf(key.toBytes(), Long.BYTES, key.length() - Long.BYTES);
  }
}
