package dev.nyala.httpapi.chain;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.KeyValueRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Optional;
import java.util.function.Function;

/** Rows of a key-value table, by any of its indices, as EOSIO 2.1 served them. */
public record GetKeyValueRows(Reads reads) {
  record Params(
      boolean json,
      Name code,
      Name table,
      Name indexName,
      String encodeType,
      String indexValue,
      String lowerBound,
      String upperBound,
      @Default("10") long limit,
      boolean reverse,
      boolean showPayer) {}

  public Route route() {
    return reads.route(
        "get_kv_table_rows",
        "A page of a contract's key-value table.",
        Body.required(Params.class),
        this::answer);
  }

  private void answer(Params params, ChainReader reader, JsonWriter out) {
    StateReader state = reader.state();
    Bytes packedAbi = Reads.account(state, params.code()).abi();
    KeyValueTables.TableType table =
        ErrorCode.CONTRACT_TABLE_QUERY
            .covering(() -> KeyValueTables.in(packedAbi))
            .named(params.table())
            .orElseThrow(
                () ->
                    refusal(
                        "the contract's ABI lists no key-value table '" + params.table() + "'"));
    KeyValueTables.IndexType index =
        table
            .index(params.indexName())
            .orElseThrow(
                () ->
                    refusal(
                        "the table has no index '"
                            + params.indexName()
                            + "'; give one as index_name"));
    if (params.limit() == 0) {
      throw refusal("limit must be 1 or more");
    }
    var form = new KeyValueKeys(index.type(), params.encodeType());
    Paging.Page<KeyValueRow> page =
        reads
            .paging()
            .take(
                ContractRows.walk(
                    state,
                    Tables.KEY_VALUES,
                    range(params, table.prefixOf(index), form),
                    params.reverse()),
                params.limit(),
                Optional.empty());
    Optional<Abi> abi = params.json() ? reads.abiOf(state, params.code()) : Optional.empty();

    out.beginObject().key("rows").beginArray();
    for (KeyValueRow entry : page.rows()) {
      if (params.showPayer()) {
        out.beginObject().key("data");
      }
      write(
          out,
          abi,
          table.type(),
          index.equals(table.primary()) ? entry.value() : pointedAt(state, entry));
      if (params.showPayer()) {
        out.field("payer", entry.payer()).endObject();
      }
    }
    Optional<Bytes> next =
        page.next()
            .map(KeyValueRow::key)
            .map(
                key ->
                    Bytes.copyOf(
                        key.unsafeArray(),
                        KeyValueTables.PREFIX_BYTES,
                        key.size() - KeyValueTables.PREFIX_BYTES));
    out.endArray()
        .field("more", next.isPresent())
        .field("next_key", next.map(form::show).orElse(""));
    out.field("next_key_bytes", next.map(KeyValueKeys::hex).orElse("")).endObject();
  }

  /** Both bounds are included. */
  private static KeyRange range(Params params, Bytes prefix, KeyValueKeys form) {
    Function<String, Key> keyOf =
        text ->
            KeyValueRow.key(
                params.code(),
                new ByteWriter().writeRaw(prefix).writeRaw(form.parse(text)).toBytes());
    KeyRange range = KeyRange.prefix(KeyValueRow.key(params.code(), prefix));
    if (!params.indexValue().isEmpty()) {
      if (!params.lowerBound().isEmpty() || !params.upperBound().isEmpty()) {
        throw refusal("give index_value or bounds, not both");
      }
      Key only = keyOf.apply(params.indexValue());
      return range.from(only).through(only);
    }
    if (!params.lowerBound().isEmpty()) {
      range = range.from(keyOf.apply(params.lowerBound()));
    }
    return params.upperBound().isEmpty() ? range : range.through(keyOf.apply(params.upperBound()));
  }

  /** An entry of a secondary index holds its row's key. */
  private static Bytes pointedAt(StateReader state, KeyValueRow entry) {
    KeyValueRow row =
        state.get(Tables.KEY_VALUES, KeyValueRow.key(entry.contract(), entry.value()));
    if (row == null) {
      throw refusal("the index points at a row that does not exist");
    }
    return row.value();
  }

  /** A row that does not fit its type is given as hex. */
  private static void write(JsonWriter out, Optional<Abi> abi, String type, Bytes value) {
    if (abi.isEmpty()) {
      out.hex(value);
      return;
    }
    var decoded = new JsonWriter();
    try {
      abi.get().write(decoded, type, value);
    } catch (ChainException _) {
      out.hex(value);
      return;
    }
    out.json(decoded.toBytes());
  }

  private static ChainException refusal(String detail) {
    return ErrorCode.CONTRACT_TABLE_QUERY.because(detail);
  }
}
