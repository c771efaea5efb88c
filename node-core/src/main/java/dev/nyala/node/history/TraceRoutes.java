package dev.nyala.node.history;

import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.statehistory.trace.TraceApi;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** {@code /v1/trace_api}, whose errors have another form than those of the other APIs. */
record TraceRoutes(TraceApi traces, Executor threads) {
  private static final int MIN_ID_DIGITS = 8;

  record BlockParams(long blockNum) {}

  record TransactionParams(Digest id) {}

  List<Route> routes() {
    return List.of(
        route(
            "get_block",
            "The actions that a block executed.",
            BlockParams.class,
            TraceRoutes::blockNumOf,
            traces::block,
            "Give block_num as a block's number.",
            "This node has no trace of that block."),
        route(
            "get_transaction_trace",
            "The actions that a transaction executed.",
            TransactionParams.class,
            json -> idOf(json.get("id")),
            traces::transaction,
            "Give id as a transaction's id, in hex.",
            "This node has no trace of that transaction."));
  }

  private static long blockNumOf(Json params) {
    Json given = params.get("block_num");
    if (given.isNull() || given.int64() != given.uint32()) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("no block_num that fits 32 bits");
    }
    return given.uint32();
  }

  private static Digest idOf(Json id) {
    int digits = id.string().length();
    if (digits < MIN_ID_DIGITS || digits > 2 * Digest.SIZE) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("an id of " + digits + " digits");
    }
    return id.digest();
  }

  private <K> Route route(
      String name,
      String summary,
      Class<?> params,
      Function<Json, K> keyOf,
      Function<K, Optional<JsonContent>> find,
      String ifInvalid,
      String ifMissing) {
    return new Route(
        "/v1/trace_api/" + name,
        Category.TRACE_API,
        200,
        summary,
        Body.required(params),
        true,
        body -> {
          K key;
          try {
            key = keyOf.apply(Json.parse(body));
          } catch (ChainException _) {
            return CompletableFuture.completedFuture(error(400, ifInvalid));
          }
          return traces
              .caughtUp()
              .thenApplyAsync(
                  _ ->
                      find.apply(key)
                          .map(trace -> Reply.json(200, trace))
                          .orElseGet(() -> error(404, ifMissing)),
                  threads);
        });
  }

  private static Reply error(int status, String message) {
    return Reply.json(
        status,
        out -> {
          out.beginObject()
              .field("code", status)
              .field("message", message)
              .key("error")
              .beginObject();
          out.field("code", 0)
              .field("name", "")
              .field("what", "")
              .key("details")
              .beginArray()
              .endArray();
          out.endObject().endObject();
        });
  }
}
