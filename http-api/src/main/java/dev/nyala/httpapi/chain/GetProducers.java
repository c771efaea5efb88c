package dev.nyala.httpapi.chain;

import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.SecondaryKind;
import dev.nyala.chain.state.SecondaryRow;
import dev.nyala.chain.state.Tables;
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
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Optional;

/**
 * The system contract's producers by their votes; on a chain without that table, the active
 * schedule.
 */
public record GetProducers(Reads reads) {
  private static final Name PRODUCERS = Name.of("producers");
  private static final Name GLOBAL = Name.of("global");

  record Params(
      boolean json, String lowerBound, @Default("50") long limit, Optional<Long> timeLimitMs) {}

  public Route route() {
    return reads.route(
        "get_producers",
        "A page of the producers, by their votes.",
        Body.required(Params.class),
        (params, reader, out) -> {
          try {
            registered(params, reader.state(), out);
          } catch (ChainException failure) {
            if (failure.isKindOf(ErrorCode.HTTP_REQUEST_FAIL)) {
              throw failure; // A fork could not fetch the table, which may well be there.
            }
            out.truncate(0);
            scheduled(reader.view().head().activeSchedule(), out);
          }
        });
  }

  private void registered(Params params, StateReader state, JsonWriter out) {
    Optional<Abi> abi = reads.abiOf(state, SystemNames.EOSIO);
    String type = ContractRows.declared(abi, PRODUCERS).type();
    ContractTableRow table =
        ContractRows.table(state, SystemNames.EOSIO, SystemNames.EOSIO, PRODUCERS)
            .orElseThrow(GetProducers::missing);
    Paging.Page<SecondaryRow> page =
        reads
            .paging()
            .take(
                byVotes(state, table, Name.of(params.lowerBound())),
                params.limit(),
                params.timeLimitMs());
    out.beginObject()
        .key("rows")
        .array(
            page.rows(),
            (to, entry) -> {
              Bytes row =
                  ContractRows.value(
                          state,
                          SystemNames.EOSIO,
                          SystemNames.EOSIO,
                          PRODUCERS,
                          entry.primaryKey())
                      .orElseThrow(GetProducers::missing);
              if (params.json()) {
                abi.orElseThrow().write(to, type, row);
              } else {
                to.hex(row);
              }
            });
    var global = new JsonWriter();
    abi.orElseThrow()
        .write(
            global,
            ContractRows.declared(abi, GLOBAL).type(),
            ContractRows.value(state, SystemNames.EOSIO, SystemNames.EOSIO, GLOBAL, GLOBAL.bits())
                .orElseThrow(GetProducers::missing));
    out.key("total_producer_vote_weight")
        .real(Json.parse(global.toBytes()).get("total_producer_vote_weight").real());
    out.field("more", new Name(page.next().map(SecondaryRow::primaryKey).orElse(0L))).endObject();
  }

  private static Iterable<SecondaryRow> byVotes(
      StateReader state, ContractTableRow table, Name from) {
    SecondaryKind kind = SecondaryKind.FLOAT64;
    KeyRange range = KeyRange.prefix(table.rowPrefix());
    if (from.isEmpty()) {
      return state.ascending(Tables.bySecondary(kind), range);
    }
    SecondaryRow first =
        state.ceiling(
            Tables.secondaryRows(kind),
            table.rowPrefix(),
            SecondaryRow.key(table.id(), from.bits()));
    return first == null
        ? List.of()
        : state.ascending(
            Tables.bySecondary(kind),
            range.from(kind.orderedKey(table.id(), first.secondaryKey(), first.primaryKey())));
  }

  private static void scheduled(ProducerAuthoritySchedule schedule, JsonWriter out) {
    out.beginObject()
        .key("rows")
        .array(
            schedule.producers(),
            (to, producer) -> {
              BlockSigningAuthority authority = producer.authority();
              AuthorityJson.signingAuthority(
                  to.beginObject()
                      .field("owner", producer.producerName())
                      .key("producer_authority"),
                  authority);
              to.field("url", "").key("total_votes").real(0);
              if (authority.keys().size() == 1
                  && authority.keys().getFirst().weight() == authority.threshold()) {
                to.field("producer_key", authority.keys().getFirst().key());
              }
              to.endObject();
            });
    out.key("total_producer_vote_weight").real(0).field("more", "").endObject();
  }

  private static ChainException missing() {
    return ErrorCode.CONTRACT_TABLE_QUERY.because("the system contract keeps no producers");
  }
}
