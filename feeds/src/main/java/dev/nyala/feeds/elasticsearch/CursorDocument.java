package dev.nyala.feeds.elasticsearch;

import dev.nyala.feeds.ReplacedException;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.StreamException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.util.Optional;

/**
 * The one document of the cursor's index. It is replaced only if it is still as it was read, which
 * is how a writer learns of its successor.
 *
 * @param writer how often the stream has been taken over
 * @param condition the parameters that make a write depend on that
 */
record CursorDocument(long writer, long commits, Optional<StreamCursor> cursor, String condition) {
  private static final int FORMAT = 1;

  static Optional<CursorDocument> read(Cluster cluster) throws IOException {
    Cluster.Reply reply = cluster.call("GET", pathIn(cluster), Bytes.EMPTY);
    return reply.status() == Cluster.NOT_FOUND
        ? Optional.empty()
        : Optional.of(parse(reply.json()));
  }

  static CursorDocument parse(Json found) {
    try {
      Json source = found.get("_source");
      if (source.get("format").int64() != FORMAT) {
        throw new StreamException(
            "its indices are not of format " + FORMAT + ". Use the Nyala that wrote them.");
      }
      return new CursorDocument(
          source.get("writer").int64(),
          source.get("commits").int64(),
          source.find("cursor").map(StreamCursor::parse),
          conditionAfter(found));
    } catch (ChainException invalid) {
      throw StreamCursor.unreadable(invalid);
    }
  }

  static CursorDocument unwritten() {
    return new CursorDocument(0, 0, Optional.empty(), "op_type=create");
  }

  CursorDocument takeOver(Cluster cluster) throws IOException {
    return replace(cluster, writer + 1, commits, cursor);
  }

  CursorDocument commit(Cluster cluster, StreamCursor next) throws IOException {
    return replace(cluster, writer, commits + 1, Optional.of(next));
  }

  private CursorDocument replace(
      Cluster cluster, long nextWriter, long nextCommits, Optional<StreamCursor> next)
      throws IOException {
    var out =
        new JsonWriter()
            .beginObject()
            .field("format", FORMAT)
            .field("writer", nextWriter)
            .field("commits", nextCommits);
    out.optionalField("cursor", next.map(StreamCursor::toJson), JsonWriter::json);
    Cluster.Reply reply =
        cluster.call(
            "PUT", pathIn(cluster) + "?require_alias=true&" + condition, out.endObject().toBytes());
    if (reply.status() == Cluster.CONFLICT) {
      throw new ReplacedException();
    }
    return new CursorDocument(nextWriter, nextCommits, next, conditionAfter(reply.json()));
  }

  private static String conditionAfter(Json reply) {
    return "if_seq_no="
        + reply.get("_seq_no").int64()
        + "&if_primary_term="
        + reply.get("_primary_term").int64();
  }

  private static String pathIn(Cluster cluster) {
    return cluster.aliasOf(Index.CURSOR) + "/_doc/cursor";
  }
}
