package dev.nyala.httpapi.chain;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.GeneratedTransactionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Paging;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The deferred transactions that wait, by the time from which they may run. */
public record GetScheduledTransactions(Reads reads) {
  record Params(
      boolean json, String lowerBound, @Default("50") long limit, Optional<Long> timeLimitMs) {}

  public List<Route> routes() {
    return Stream.of("get_scheduled_transactions", "get_scheduled_transaction")
        .map(
            name ->
                reads.route(
                    name,
                    "A page of the deferred transactions.",
                    Body.required(Params.class),
                    this::answer))
        .toList();
  }

  private void answer(Params params, ChainReader reader, JsonWriter out) {
    StateReader state = reader.state();
    Iterable<GeneratedTransactionRow> all =
        start(state, params.lowerBound())
            .map(
                key ->
                    state.ascending(Tables.GENERATED_TRANSACTIONS_BY_DELAY, KeyRange.ALL.from(key)))
            .orElse(List.of());
    Paging.Page<GeneratedTransactionRow> page =
        reads.paging().take(all, params.limit(), params.timeLimitMs());
    var transactions = new TransactionJson(reads.abis().in(state));
    out.beginObject()
        .key("transactions")
        .array(
            page.rows(),
            (to, row) -> {
              to.beginObject()
                  .field("trx_id", row.trxId())
                  .field("sender", row.sender())
                  .field("sender_id", row.senderId())
                  .field("payer", row.payer())
                  .field("delay_until", row.delayUntil())
                  .field("expiration", row.expiration())
                  .field("published", row.published())
                  .key("transaction");
              if (params.json()) {
                transactions.transaction(to, Transaction.read(new ByteReader(row.packedTrx())));
              } else {
                to.hex(row.packedTrx());
              }
              to.endObject();
            });
    out.field("more", page.next().map(row -> row.trxId().toString()).orElse("")).endObject();
  }

  /** The bound is a time or a transaction's id; any other text matches nothing. */
  private static Optional<Key> start(StateReader state, String bound) {
    if (bound.matches("[0-9a-fA-F]{64}")) {
      return Optional.ofNullable(
              state.get(
                  Tables.GENERATED_TRANSACTIONS,
                  GeneratedTransactionRow.key(Digest.fromHex(bound))))
          .map(row -> Key.of(Key.signed(row.delayUntil().micros()), row.id()));
    }
    try {
      return Optional.of(
          bound.isEmpty() ? Key.EMPTY : GeneratedTransactionRow.timePrefix(TimePoint.of(bound)));
    } catch (ChainException _) {
      return Optional.empty();
    }
  }
}
