package dev.nyala.httpapi.chain;

import static dev.nyala.httpapi.chain.Reads.FAMILY;

import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.production.RuntimeOptions;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.chain.transactions.TransactionOutcomes;
import dev.nyala.chain.transactions.TransactionStatuses;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Transactions that run on a frozen view and are never kept, and questions about others.
 *
 * @param readOnlyThreads empty where read-only transactions are refused
 */
public record TransientRoutes(
    Reads reads,
    TransientTransactions transients,
    TransactionOutcomes outcomes,
    Supplier<RuntimeOptions> options,
    Optional<Executor> readOnlyThreads,
    Duration readOnlyTime,
    Optional<TransactionStatuses> statuses) {
  record Params(Json transaction) {}

  record Id(Digest id) {
    Id {
      if (id.isZero()) {
        throw ErrorCode.INVALID_HTTP_REQUEST.because("id must be a transaction's");
      }
    }
  }

  public List<Route> routes() {
    var routes =
        new ArrayList<>(
            List.of(
                FAMILY
                    .later(
                        "compute_transaction",
                        "Runs and bills a transaction that need not be signed, and keeps nothing.",
                        Body.required(Params.class),
                        this::compute)
                    .slow(),
                FAMILY.later(
                    "send_read_only_transaction",
                    "Runs a transaction that only reads.",
                    Body.required(Params.class),
                    this::readOnly),
                FAMILY.direct(
                    "get_transaction_id",
                    "The id of a transaction.",
                    Body.required(Json.class),
                    (json, out) -> out.text(idOf(json)))));
    statuses.ifPresent(
        known ->
            routes.add(
                FAMILY.direct(
                    "get_transaction_status",
                    "How far a recent transaction has come.",
                    Body.required(Id.class),
                    (params, out) -> status(known, params.id(), out))));
    return routes;
  }

  private CompletableFuture<JsonContent> compute(Params params) {
    var replies = new TraceReplies(reads);
    RuntimeOptions now = options.get();
    return CompletableFuture.completedFuture(params.transaction())
        .thenApply(replies::read)
        .thenApply(
            packed ->
                reply(packed, transients.dryRun(packed, now.policy(), now.maxTransactionMicros())));
  }

  private CompletableFuture<JsonContent> readOnly(Params params) {
    Executor threads =
        readOnlyThreads.orElseThrow(
            () ->
                ErrorCode.UNSUPPORTED_FEATURE.because(
                    "this node has no read-only-threads; ask one that does not produce"));
    var replies = new TraceReplies(reads);
    RuntimeOptions now = options.get();
    long maxMicros =
        Math.min(now.maxTransactionMicros(), TimeUnit.MICROSECONDS.convert(readOnlyTime));
    return CompletableFuture.supplyAsync(
        () -> {
          PackedTransaction packed = replies.read(params.transaction());
          return reply(packed, transients.query(packed, now.policy(), maxMicros));
        },
        threads);
  }

  private JsonContent reply(PackedTransaction packed, TransactionResult result) {
    outcomes.onTransient(packed, result);
    return new TraceReplies(reads).reply(result, false, true);
  }

  private static Digest idOf(Json json) {
    try {
      if (!json.get("actions").isArray()) {
        throw ErrorCode.BAD_CAST.because("the transaction has no actions");
      }
      Transaction transaction = TransactionInput.undecoded(json);
      if (transaction.equals(TransactionInput.undecoded(Json.parse("{}")))) {
        throw ErrorCode.BAD_CAST.because("the transaction is empty");
      }
      return Digest.of(transaction.pack());
    } catch (ChainException error) {
      throw error.isKindOf(ErrorCode.NAME_TYPE)
          ? error
          : ErrorCode.INVALID_HTTP_REQUEST.because(error.detail());
    }
  }

  private void status(TransactionStatuses known, Digest id, JsonWriter out) {
    ChainView view = reads.chain().view();
    TransactionStatuses.Status status = known.of(id, view);
    out.beginObject().field("state", status.state().name());
    status
        .place()
        .ifPresent(
            place ->
                out.field("block_number", place.blockId().blockNum())
                    .field("block_id", place.blockId())
                    .field("block_timestamp", place.timestamp()));
    out.optionalField(
        "expiration", status.expiration().map(TimePointSec::toTimePoint), JsonWriter::text);
    out.field("head_number", view.head().blockNum())
        .field("head_id", view.head().id())
        .field("head_timestamp", view.head().timestamp());
    out.field("irreversible_number", view.irreversible().blockNum())
        .field("irreversible_id", view.irreversible().id())
        .field("irreversible_timestamp", view.irreversible().timestamp());
    Digest earliest = known.earliestBlock();
    out.field("earliest_tracked_block_id", earliest)
        .field("earliest_tracked_block_number", earliest.blockNum())
        .endObject();
  }
}
