package dev.nyala.feeds.elasticsearch;

import dev.nyala.feeds.ReplacedException;
import dev.nyala.feeds.SinkException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** Sends operations until each has succeeded, repeating only those that have not. */
final class Bulk {
  private static final int BAD_REQUEST = 400;
  private static final int TOO_LARGE = 413;
  private static final int BUSY = 429;
  private static final int FIRST_SERVER_ERROR = 500;

  /** After so many requests in a row that get nowhere, the feed reports a failure. */
  private static final int MAX_REFUSALS = 6;

  private static final Duration FIRST_PAUSE = Duration.ofMillis(50);

  /** Errors' reasons are left out, since they repeat the documents. */
  private static final String PATH = "_bulk?filter_path=items.*.status,items.*.error.type";

  private final Cluster cluster;
  private final long writer;
  private final Deque<Operation> left;
  private int perRequest;
  private int refusals;
  private String lastRefusal = "";

  /** Documents take the writer's number as their version, so no earlier writer can change them. */
  Bulk(Cluster cluster, long writer, List<Operation> operations) {
    this.cluster = cluster;
    this.writer = writer;
    left = new ArrayDeque<>(operations);
    perRequest = operations.size();
  }

  void send() throws IOException {
    while (!left.isEmpty()) {
      List<Operation> part =
          Stream.generate(left::pop).limit(Math.min(perRequest, left.size())).toList();
      int refused = send(part);
      if (refused == 0) {
        perRequest = 2 * part.size();
        refusals = 0;
        continue;
      }
      // Halved, since a request above a node's memory for indexing is refused however idle that is.
      perRequest = Math.ceilDiv(part.size(), 2);
      refusals = refused < part.size() ? 0 : refusals + 1;
      if (refusals > MAX_REFUSALS) {
        throw new SinkException(
            "it keeps refusing documents with "
                + lastRefusal
                + ". Check its load and its free disk space.");
      }
      cluster.pause(FIRST_PAUSE.multipliedBy(1L << refusals));
    }
  }

  /**
   * Puts back what has to be sent again, and returns how much of that Elasticsearch had no room
   * for.
   */
  private int send(List<Operation> part) throws IOException {
    Cluster.Reply reply = cluster.call("POST", PATH, lines(part));
    if (reply.status() == BUSY || reply.status() == TOO_LARGE) {
      lastRefusal = Integer.toString(reply.status());
      left.addAll(part);
      return part.size();
    }
    List<Json> items = reply.json().get("items").elements();
    int refused = 0;
    for (int i = 0; i < part.size(); i++) {
      refused += settle(part.get(i), items.get(i).get(verbOf(part.get(i)))) ? 0 : 1;
    }
    return refused;
  }

  /** Returns false if it has to wait for another try. */
  private boolean settle(Operation operation, Json result) throws IOException {
    long status = result.get("status").int64();
    // Deleting what is gone already has the status 404, but no error.
    if (!result.has("error")) {
      return true;
    }
    String error = status + " " + SinkException.quote(result.get("error").get("type").text());
    if (status == Cluster.CONFLICT) {
      throw new ReplacedException();
    }
    if (status == BAD_REQUEST && operation.action().isPresent()) {
      left.add(Operation.indexingAsText(operation.action().get()));
      return true;
    }
    if (status != BUSY && status < FIRST_SERVER_ERROR) {
      throw new SinkException(
          "it refused the document %s of %s with %s."
              .formatted(operation.id(), cluster.aliasOf(operation.index()), error));
    }
    lastRefusal = error;
    left.add(operation);
    return false;
  }

  private Bytes lines(List<Operation> part) {
    var lines = new ByteWriter();
    var command = new JsonWriter();
    for (Operation operation : part) {
      command.truncate(0);
      command
          .beginObject()
          .key(verbOf(operation))
          .beginObject()
          .field("_index", cluster.aliasOf(operation.index()))
          .field("_id", operation.id())
          .field("version", writer)
          .field("version_type", "external_gte")
          .field("require_alias", true)
          .endObject()
          .endObject();
      lines.writeRaw(command.toBytes()).writeUint8('\n');
      operation.document().ifPresent(document -> lines.writeRaw(document).writeUint8('\n'));
    }
    return lines.toBytes();
  }

  private static String verbOf(Operation operation) {
    return operation.document().isPresent() ? "index" : "delete";
  }
}
