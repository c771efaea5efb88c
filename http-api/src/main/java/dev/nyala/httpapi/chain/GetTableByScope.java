package dev.nyala.httpapi.chain;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.JsonWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The scopes and tables that a contract has. */
public record GetTableByScope(Reads reads) {
  record Params(
      Name code,
      Name table,
      String lowerBound,
      String upperBound,
      @Default("10") long limit,
      boolean reverse,
      Optional<Long> timeLimitMs,
      Optional<Long> blockNum)
      implements Reads.AtBlock {}

  public Route route() {
    return reads.atAnyBlock(
        "get_table_by_scope",
        "A page of a contract's tables, by scope.",
        Body.required(Params.class),
        this::answer);
  }

  private void answer(Params params, StateAtBlock at, JsonWriter out) {
    long code = params.code().bits();
    KeyRange range =
        KeyRange.ALL
            .from(Key.of(code, bound(params.lowerBound(), 0), params.table().bits()))
            .through(
                Key.of(
                    code,
                    bound(params.upperBound(), -1),
                    params.table().isEmpty() ? -1 : params.table().bits()));
    Paging.Page<ContractTableRow> page =
        reads
            .paging()
            .take(
                ContractRows.walk(at.state(), Tables.CONTRACT_TABLES, range, params.reverse()),
                params.limit(),
                params.timeLimitMs());
    var rows = new ArrayList<>(page.rows());
    Optional<ContractTableRow> next = page.next();
    // The next page can only begin with a whole scope, so a page ends with one.
    if (next.isPresent() && !rows.isEmpty() && rows.getLast().scope().equals(next.get().scope())) {
      Key split = ContractTableRow.key(params.code(), next.get().scope(), next.get().table());
      if (rows.getFirst().scope().equals(next.get().scope())) {
        next =
            addRestOfScope(
                rows,
                ContractRows.walk(
                    at.state(),
                    Tables.CONTRACT_TABLES,
                    params.reverse() ? range.through(split) : range.from(split),
                    params.reverse()));
      } else {
        Name unfinished = next.get().scope();
        rows.removeIf(row -> row.scope().equals(unfinished));
      }
    }
    rows.removeIf(row -> !params.table().isEmpty() && !row.table().equals(params.table()));
    out.beginObject()
        .key("rows")
        .array(
            rows,
            (to, row) ->
                to.beginObject()
                    .field("code", row.code())
                    .field("scope", row.scope())
                    .field("table", row.table())
                    .field("payer", row.payer())
                    .field("count", row.count())
                    .endObject());
    out.field("more", next.map(row -> asBound(row.scope())).orElse("")).endObject();
  }

  private Optional<ContractTableRow> addRestOfScope(
      List<ContractTableRow> rows, Iterable<ContractTableRow> following) {
    Name scope = rows.getFirst().scope();
    for (ContractTableRow row : following) {
      if (!row.scope().equals(scope) || rows.size() >= Paging.MAX_ROWS_WITHOUT_TIME_LIMIT) {
        return Optional.of(row);
      }
      rows.add(row);
    }
    return Optional.empty();
  }

  private static long bound(String text, long ifEmpty) {
    return text.isEmpty() ? ifEmpty : KeyForms.soughtWord(text);
  }

  /** A name that would be read as a number, or as no bound, is given as its number. */
  private static String asBound(Name scope) {
    return scope.toString().matches("[0-9]*")
        ? Long.toUnsignedString(scope.bits())
        : scope.toString();
  }
}
