package dev.nyala.httpapi.chain;

import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.transactions.FailureRemedy;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chain.transactions.TransactionRetries;
import dev.nyala.httpapi.ActionFailure;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Route;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Transactions and blocks that clients send.
 *
 * @param replyThreads write the replies, so that the chain's loop does not
 * @param isOpen whether anything is taken at all
 */
public record SendRoutes(
    Reads reads,
    TransactionPool pool,
    Optional<TransactionRetries> retries,
    FailureRemedy remedy,
    Executor replyThreads,
    boolean isOpen) {
  private static final Logger LOG = LoggerFactory.getLogger("http_plugin");
  private static final Route.Family FAMILY = new Route.Family("/v1/chain/", Category.CHAIN_RW, 202);
  private static final int MAX_BATCH = 1_000;

  record WithOptions(
      @Default("true") boolean returnFailureTrace,
      boolean retryTrx,
      Optional<Long> retryTrxNumBlocks,
      Json transaction) {}

  public List<Route> routes() {
    Body<Json> raw = Body.required(Json.class);
    return List.of(
        FAMILY.later(
            "send_transaction",
            "Sends a signed transaction.",
            raw,
            json -> send(object(json), false)),
        FAMILY.later(
            "push_transaction",
            "The same, with the action traces as a tree.",
            raw,
            json -> send(object(json), true)),
        FAMILY.later(
            "push_transactions",
            "Sends up to 1,000 transactions, one after another.",
            raw,
            this::sendAll),
        FAMILY.later(
            "send_transaction2",
            "Sends a transaction, with a trace if it fails and retries on request.",
            Body.required(WithOptions.class),
            this::sendWithOptions),
        FAMILY
            .later(
                "push_block", "Offers a block, in the form of get_raw_block.", raw, this::pushBlock)
            .slow());
  }

  private CompletableFuture<JsonContent> send(Json json, boolean nested) {
    requireOpen();
    var replies = new TraceReplies(reads);
    return CompletableFuture.completedFuture(json)
        .thenCompose(each -> submit(replies.read(each)))
        .thenApplyAsync(result -> replies.reply(result, nested, false), replyThreads);
  }

  private CompletableFuture<JsonContent> sendWithOptions(WithOptions params) {
    requireOpen();
    var replies = new TraceReplies(reads);
    PackedTransaction packed = replies.read(params.transaction());
    CompletableFuture<TransactionResult> result =
        params.retryTrx() ? submitWithRetries(packed, params.retryTrxNumBlocks()) : submit(packed);
    return result.thenApplyAsync(
        done -> replies.reply(done, false, params.returnFailureTrace()), replyThreads);
  }

  private CompletableFuture<TransactionResult> submit(PackedTransaction packed) {
    return pool.submit(packed, true)
        .thenCompose(first -> remedy.after(first, () -> pool.submitUnbilled(packed)));
  }

  private CompletableFuture<TransactionResult> submitWithRetries(
      PackedTransaction packed, Optional<Long> blocks) {
    TransactionRetries tracker =
        retries.orElseThrow(
            () ->
                ErrorCode.UNSUPPORTED_FEATURE.because(
                    "retry_trx needs a node with transaction-retry-max-storage-size-gb"));
    Supplier<CompletableFuture<TransactionResult>> attempt =
        () -> tracker.submit(packed, blocks.map(OptionalLong::of).orElse(OptionalLong.empty()));
    // A refusal must come as a later error, which has the status 500 whatever its kind.
    return CompletableFuture.completedFuture(attempt)
        .thenCompose(Supplier::get)
        .thenCompose(first -> remedy.after(first, attempt));
  }

  private CompletableFuture<JsonContent> sendAll(Json json) {
    requireOpen();
    if (!json.isArray()) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("the body is an array of transactions");
    }
    if (json.elements().size() > MAX_BATCH) {
      throw ErrorCode.TOO_MANY_TX_AT_ONCE.because(
          "send at most " + MAX_BATCH + " transactions at a time");
    }
    // Each reply is written at once, since a thousand traces could be gigabytes.
    JsonWriter replies = new JsonWriter().beginArray();
    CompletableFuture<?> previous = CompletableFuture.completedFuture(null);
    for (Json each : json.elements()) {
      previous =
          previous
              .thenCompose(_ -> send(each, true))
              .exceptionally(SendRoutes::failureInBatch)
              .thenAcceptAsync(replies::value, replyThreads);
    }
    return previous.thenApplyAsync(
        _ -> out -> out.json(replies.endArray().toBytes()), replyThreads);
  }

  private static JsonContent failureInBatch(Throwable failure) {
    if (!(Futures.causeOf(failure) instanceof ChainException error)) {
      throw new CompletionException(Futures.causeOf(failure));
    }
    String text =
        error.errorCode().code()
            + " "
            + error.errorCode().wireName()
            + ": "
            + error.errorCode().advice()
            + "\n"
            + error.detail()
            + (error instanceof ActionFailure failed ? "\n" + failed.place() : "");
    return out ->
        out.beginObject()
            .field("transaction_id", Digest.ZERO)
            .key("processed")
            .beginObject()
            .field("error", text)
            .endObject()
            .endObject();
  }

  /** As in nodeos, the answer is the same for a block that is refused. */
  private CompletableFuture<JsonContent> pushBlock(Json json) {
    requireOpen();
    SignedBlock block;
    try {
      block = BlockJson.read(json);
    } catch (ChainException error) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because(error.detail());
    }
    return reads
        .chain()
        .offer(block)
        .thenApply(
            refusal -> {
              refusal.ifPresent(
                  error -> LOG.warn("Refused the pushed {}: {}", block, error.getMessage()));
              return out -> out.beginObject().endObject();
            });
  }

  private static Json object(Json json) {
    if (!json.isObject()) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("the body is an object, not " + json);
    }
    return json;
  }

  private void requireOpen() {
    if (!isOpen) {
      throw ErrorCode.MISSING_CHAIN_API_PLUGIN.because(
          "this node runs with api-accept-transactions = false; send to another");
    }
  }
}
