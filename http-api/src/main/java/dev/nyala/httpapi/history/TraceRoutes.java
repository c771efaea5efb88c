package dev.nyala.httpapi.history;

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
import java.util.regex.Pattern;

/** {@code /v1/trace_api}, whose errors have another form than those of the other APIs. */
public record TraceRoutes(TraceApi traces, Executor threads) {
  private static final Pattern ID = Pattern.compile("[0-9a-fA-F]{8,64}");

  record BlockParams(long blockNum) {}

  record TransactionParams(Digest id) {}

  public List<Route> routes() {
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

  /** Elsewhere a number is cut to 32 bits; here one that has more is refused. */
  private static long blockNumOf(Json params) {
    long number = params.get("block_num").int64();
    if (!params.has("block_num") || number >>> Integer.SIZE != 0) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("no block number");
    }
    return number;
  }

  private static Digest idOf(Json id) {
    String digits = id.text();
    if (!ID.matcher(digits).matches()) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("no transaction id");
    }
    return Digest.fromHex(digits + "0".repeat(2 * Digest.SIZE - digits.length()));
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
