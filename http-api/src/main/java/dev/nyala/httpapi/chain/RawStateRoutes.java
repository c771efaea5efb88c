package dev.nyala.httpapi.chain;

import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.ContractRow;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.TableEntry;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Index;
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
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a fork needs of its source, and nodeos's routes leave out. Nothing here needs an ABI. */
public record RawStateRoutes(Reads reads) {
  private static final int MAX_KEY_BYTES = 64;

  record AtBlock(Optional<Long> blockNum) implements Reads.AtBlock {}

  /**
   * @param index empty for the rows themselves, or a kind of index such as {@code idx64}
   * @param primaryKey asks for one row or entry
   * @param start the least key, as big-endian bytes that sort as the index does
   * @param end the least key that is left out, or empty for none
   */
  record Rows(
      Name code,
      Name scope,
      Name table,
      String index,
      Optional<String> primaryKey,
      Bytes start,
      Bytes end,
      boolean reverse,
      @Default("10") long limit,
      Optional<Long> blockNum)
      implements Reads.AtBlock {}

  public List<Route> routes() {
    return List.of(
        reads.atAnyBlock(
            "get_raw_chain_state",
            "A block's parameters, features and resource totals, packed.",
            Body.optional(AtBlock.class),
            (_, at, out) -> chainState(at, out)),
        reads.atAnyBlock(
            "get_raw_table_rows",
            "A page of a table's rows or index entries, each with its keys.",
            Body.required(Rows.class),
            (params, at, out) -> rows(params, at.state(), out)));
  }

  private void chainState(StateAtBlock at, JsonWriter out) {
    StateReader state = at.state();
    GlobalPropertyRow properties = GlobalPropertyRow.of(state);
    var features =
        new ByteWriter().writeList(ProtocolStateRow.of(state).activatedProtocolFeatures());
    out.beginObject()
        .field("chain_id", reads.chain().chainId())
        .field("block_id", at.blockId())
        .field("block_time", at.blockTime())
        .field("keeps_past_state", reads.past().isPresent())
        .field("chain_config", Bytes.wrap(properties.configuration().pack()))
        .field("wasm_config", Bytes.wrap(properties.wasmConfiguration().pack()))
        .field("activated_protocol_features", features.toBytes())
        .field("resource_config", Bytes.wrap(ResourceLimits.config(state).pack()))
        .field("resource_state", Bytes.wrap(ResourceLimits.totals(state).pack()))
        .endObject();
  }

  private void rows(Rows params, StateReader state, JsonWriter out) {
    Index<? extends TableEntry> index =
        params.index().isEmpty()
            ? Tables.CONTRACT_ROWS
            : Tables.bySecondary(kindOf(params.index()));
    Iterable<? extends TableEntry> found =
        ContractRows.table(state, params.code(), params.scope(), params.table())
            .<Iterable<? extends TableEntry>>map(table -> find(params, state, table, index))
            .orElse(List.of());
    Paging.Page<? extends TableEntry> page =
        reads.paging().take(found, params.limit(), Optional.empty());
    out.beginObject()
        .key("rows")
        .array(
            page.rows(),
            (to, row) ->
                to.beginObject()
                    .field("primary_key", Long.toUnsignedString(row.primaryKey()))
                    .field("payer", row.payer())
                    .field("data", dataOf(row))
                    .endObject());
    out.field("more", page.next().isPresent()).endObject();
  }

  private static <R> Iterable<R> find(
      Rows params, StateReader state, ContractTableRow table, Index<R> index) {
    if (params.primaryKey().isPresent()) {
      Key key = Key.of(table.id(), KeyForms.anyWord(params.primaryKey().get()));
      return Stream.ofNullable(state.get(index.table(), key)).toList();
    }
    KeyRange range = KeyRange.prefix(table.rowPrefix()).from(keyIn(table, params.start()));
    return ContractRows.walk(
        state,
        index,
        params.end().isEmpty() ? range : range.below(keyIn(table, params.end())),
        params.reverse());
  }

  private static Key keyIn(ContractTableRow table, Bytes rest) {
    if (rest.size() > MAX_KEY_BYTES) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because(
          "start and end have at most " + MAX_KEY_BYTES + " bytes");
    }
    return Key.builder().u64(table.id()).fixed(rest.toArray()).build();
  }

  private static Bytes dataOf(TableEntry entry) {
    return switch (entry) {
      case ContractRow row -> row.value();
      case SecondaryRow row -> row.secondaryKey();
    };
  }

  private static SecondaryKind kindOf(String name) {
    return Stream.of(SecondaryKind.values())
        .filter(kind -> name.equals("idx" + kind.suffix()))
        .findFirst()
        .orElseThrow(
            () ->
                ErrorCode.CONTRACT_TABLE_QUERY.because(
                    "index is empty, idx64, idx128, idx256, idx_double or idx_long_double"));
  }
}
