package dev.nyala.feeds.elasticsearch;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.feeds.SinkException;
import dev.nyala.feeds.http.HttpCalls;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;

/** The few REST calls that the sink needs, for which a client library would add nothing. */
final class Cluster implements AutoCloseable {
  /** Longer than the minute for which Elasticsearch waits for a shard. */
  private static final Duration CALL_TIME = Duration.ofSeconds(90);

  private static final int MAX_REPLY_BYTES = 16 << 20;

  static final int NOT_FOUND = 404;
  static final int CONFLICT = 409;

  /** The body need not be JSON, since a proxy may have answered. */
  record Reply(String request, int status, Bytes body) {
    /** The body of a success. */
    @CanIgnoreReturnValue
    Json json() throws SinkException {
      try {
        if (status / 100 == 2) {
          return Json.parse(body);
        }
      } catch (ChainException _) {
        // It is not Elasticsearch that has answered.
      }
      String advice =
          status == 401 || status == 403
              ? "Check the credentials, which need manage, read and write on the indices. "
              : "";
      throw new SinkException(
          "it answered %d to %s. %sIt said: %s"
              .formatted(status, request, advice, SinkException.quote(body.toUtf8())));
    }
  }

  private final String base;
  private final String prefix;
  private final HttpCalls calls;

  Cluster(ElasticsearchSettings settings) throws IOException {
    base = settings.target() + settings.target().url().getRawPath().replaceFirst("/$", "") + "/";
    prefix = settings.prefix();
    calls = new HttpCalls(settings.target(), CALL_TIME);
  }

  /**
   * All calls go by an alias, and writes insist on that. A write to an index that has been deleted
   * would otherwise create it, with a mapping that the next contract decides.
   */
  String aliasOf(Index index) {
    return prefix + "-" + index.word();
  }

  boolean has(Index index) throws IOException {
    Reply reply = call("GET", "_alias/" + aliasOf(index), Bytes.EMPTY);
    return reply.status() != NOT_FOUND && !reply.json().fields().isEmpty();
  }

  void create(Index index) throws IOException {
    var out = new JsonWriter().beginObject().key("mappings").value(Json.parse(index.mapping()));
    out.key("aliases").beginObject().key(aliasOf(index)).beginObject().endObject().endObject();
    out.key("settings").beginObject().field("auto_expand_replicas", "0-1").endObject();
    Reply reply = call("PUT", aliasOf(index) + "-1", out.endObject().toBytes());
    // Another node may have been quicker.
    if (!has(index)) {
      reply.json();
    }
  }

  /** The ids of some of the documents of later blocks, those just written included. */
  List<String> someAfter(Index index, long blockNum, int count) throws IOException {
    Json shards = call("POST", aliasOf(index) + "/_refresh", Bytes.EMPTY).json().get("_shards");
    if (shards.get("failed").int64() > 0) {
      throw new SinkException("some shards of " + aliasOf(index) + " failed to refresh.");
    }
    String query =
        "{\"_source\":false,\"size\":%d,\"sort\":\"_doc\",\"query\":{\"range\":{\"block_num\":{\"gt\":%d}}}}"
            .formatted(count, blockNum);
    return call(
            "POST",
            aliasOf(index) + "/_search?allow_partial_search_results=false",
            Bytes.ofUtf8(query))
        .json()
        .get("hits")
        .get("hits")
        .list(hit -> hit.get("_id").string());
  }

  Reply call(String method, String path, Bytes body) throws IOException {
    HttpResponse<byte[]> reply =
        calls.send(
            HttpRequest.newBuilder(URI.create(base + path))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body.unsafeArray())),
            HttpResponse.BodyHandlers.limiting(
                HttpResponse.BodyHandlers.ofByteArray(), MAX_REPLY_BYTES));
    return new Reply(
        method + " /" + path.replaceFirst("\\?.*", ""),
        reply.statusCode(),
        Bytes.wrap(reply.body()));
  }

  void pause(Duration time) {
    calls.pause(time);
  }

  @Override
  public void close() {
    calls.close();
  }
}
