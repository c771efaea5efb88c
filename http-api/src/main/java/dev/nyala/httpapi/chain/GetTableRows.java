package dev.nyala.httpapi.chain;

import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A page of a contract's table, by any of its indices. */
public record GetTableRows(Reads reads) {
  private static final int PRIMARY = -1;
  private static final long INDEX_BITS = 0xf;

  /** By the starts of their names, the secondary indices in order. */
  private static final List<String> ORDINALS =
      List.of(
          "sec.*|two", "ter.*|th.*", "fou.*", "fi.*", "six.*", "sev.*", "eig.*", "nin.*", "ten.*");

  /**
   * With {@code cursor}, which starts out empty, the reply has a {@code next_cursor} that also
   * pages through a run of equal secondary keys.
   */
  record Params(
      boolean json,
      Name code,
      String scope,
      Name table,
      String lowerBound,
      String upperBound,
      @Default("10") long limit,
      String keyType,
      String indexPosition,
      @Default("\"dec\"") String encodeType,
      boolean reverse,
      boolean showPayer,
      Optional<Long> timeLimitMs,
      Optional<Bytes> cursor,
      Optional<Long> blockNum)
      implements Reads.AtBlock {}

  private record Row(Bytes value, Name payer) {}

  private record Found(List<Row> rows, Optional<String> nextKey, Bytes nextCursor) {
    static final Found NOTHING = new Found(List.of(), Optional.empty(), Bytes.EMPTY);
  }

  public Route route() {
    return reads.atAnyBlock(
        "get_table_rows",
        "A page of a contract's table.",
        Body.required(Params.class),
        this::answer);
  }

  private void answer(Params params, StateAtBlock at, JsonWriter out) {
    Optional<Abi> abi = reads.abiOf(at.state(), params.code());
    if ((params.table().bits() & INDEX_BITS) != 0) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because("a table's name has at most 12 characters");
    }
    int index = indexOf(params.indexPosition());
    Found found =
        index == PRIMARY
            ? byPrimary(params, at.state(), abi)
            : bySecondary(params, at.state(), index);
    out.beginObject()
        .key("rows")
        .array(
            found.rows(),
            (to, row) -> {
              if (params.showPayer()) {
                to.beginObject().key("data");
              }
              if (params.json()) {
                abi.orElseThrow(
                        () -> ErrorCode.ABI_NOT_FOUND.because(params.code() + " has no ABI"))
                    .write(to, typeOf(abi, params.table()), row.value());
              } else {
                to.hex(row.value());
              }
              if (params.showPayer()) {
                to.field("payer", row.payer()).endObject();
              }
            });
    out.field("more", found.nextKey().isPresent()).field("next_key", found.nextKey().orElse(""));
    out.optionalField("next_cursor", params.cursor().map(_ -> found.nextCursor()), JsonWriter::hex)
        .endObject();
  }

  private static String typeOf(Optional<Abi> abi, Name table) {
    return abi.map(each -> each.tableType(table)).orElse("");
  }

  private static int indexOf(String position) {
    if (position.isEmpty()
        || position.equals("first")
        || position.equals("primary")
        || position.equals("one")) {
      return PRIMARY;
    }
    if (position.matches("[0-9]{1,9}")) {
      return Math.max(PRIMARY, Integer.parseInt(position) - 2);
    }
    return IntStream.range(0, ORDINALS.size())
        .filter(i -> position.matches(ORDINALS.get(i)))
        .findFirst()
        .orElseThrow(
            () ->
                ErrorCode.CONTRACT_TABLE_QUERY.because(
                    "index_position is a number from 1, or primary, secondary and so on, not "
                        + Json.of(position)));
  }

  private Found byPrimary(Params params, StateReader state, Optional<Abi> abi) {
    if (!ContractRows.declared(abi, params.table()).indexType().equals("i64")
        && !params.keyType().equals("i64")
        && !params.keyType().equals("name")) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because(
          "the ABI gives the table an unknown index type; pass key_type i64");
    }
    ContractTableRow table =
        ContractRows.table(
                state, params.code(), new Name(KeyForms.soughtWord(params.scope())), params.table())
            .orElse(null);
    if (table == null) {
      return Found.NOTHING;
    }
    KeyRange range =
        range(
            params,
            table,
            (bound, _) -> ContractRow.key(table.id(), KeyForms.word(bound, params.keyType())));
    Paging.Page<ContractRow> page =
        reads
            .paging()
            .take(
                ContractRows.walk(state, Tables.CONTRACT_ROWS, range, params.reverse()),
                params.limit(),
                params.timeLimitMs());
    return new Found(
        page.rows().stream().map(row -> new Row(row.value(), row.payer())).toList(),
        page.next().map(row -> Long.toUnsignedString(row.primaryKey())),
        cursorOf(page.next().map(row -> ContractRow.key(table.id(), row.primaryKey()))));
  }

  private Found bySecondary(Params params, StateReader state, int index) {
    KeyForms.Form form = KeyForms.secondary(params.keyType(), params.encodeType());
    Name scope = new Name(KeyForms.soughtWord(params.scope()));
    ContractTableRow table =
        ContractRows.table(state, params.code(), scope, params.table()).orElse(null);
    ContractTableRow keys =
        ContractRows.table(
                state, params.code(), scope, new Name(params.table().bits() | (index & INDEX_BITS)))
            .orElse(null);
    if (table == null || keys == null) {
      return Found.NOTHING;
    }
    KeyRange range =
        range(
            params,
            keys,
            (bound, isUpper) ->
                form.kind()
                    .orderedKey(
                        keys.id(),
                        form.parse()
                            .apply(KeyForms.bound(bound, params.keyType(), params.encodeType())),
                        isUpper ? -1 : 0));
    Paging.Page<SecondaryRow> page =
        reads
            .paging()
            .take(
                ContractRows.walk(state, Tables.bySecondary(form.kind()), range, params.reverse()),
                params.limit(),
                params.timeLimitMs());
    var rows = new ArrayList<Row>();
    for (SecondaryRow entry : page.rows()) {
      ContractRow row =
          state.get(Tables.CONTRACT_ROWS, ContractRow.key(table.id(), entry.primaryKey()));
      if (row != null) {
        rows.add(new Row(row.value(), entry.payer()));
      }
    }
    return new Found(
        rows,
        page.next().map(entry -> form.show().apply(entry.secondaryKey())),
        cursorOf(
            page.next()
                .map(
                    entry ->
                        form.kind()
                            .orderedKey(keys.id(), entry.secondaryKey(), entry.primaryKey()))));
  }

  private static KeyRange range(
      Params params, ContractTableRow table, BiFunction<String, Boolean, Key> keyOfBound) {
    KeyRange range = KeyRange.prefix(table.rowPrefix());
    if (!params.lowerBound().isEmpty()) {
      range = range.from(keyOfBound.apply(params.lowerBound(), false));
    }
    if (!params.upperBound().isEmpty()) {
      range = range.through(keyOfBound.apply(params.upperBound(), true));
    }
    Bytes cursor = params.cursor().orElse(Bytes.EMPTY);
    if (cursor.isEmpty()) {
      return range;
    }
    Key resume =
        Key.ofBytes(
            new ByteWriter().writeRaw(table.rowPrefix().toBytes()).writeRaw(cursor).toArray());
    return params.reverse() ? range.through(resume) : range.from(resume);
  }

  /** Without the table's id, which differs between nodes. */
  private static Bytes cursorOf(Optional<Key> next) {
    return next.map(key -> Bytes.copyOf(key.toBytes(), Long.BYTES, key.length() - Long.BYTES))
        .orElse(Bytes.EMPTY);
  }
}
