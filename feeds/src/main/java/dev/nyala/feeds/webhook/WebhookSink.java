package dev.nyala.feeds.webhook;

import dev.nyala.feeds.CursorFile;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.SinkException;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.http.HttpCalls;
import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Posts one action at a time. The cursor names each before it leaves, so a crash repeats at most
 * that one, under the same id, and no fork takes away a block that the cursor does not know of.
 */
final class WebhookSink implements Sink {
  private static final Batching EACH_ACTION = new Batching(1, 0);
  private static final Duration CALL_TIME = Duration.ofSeconds(30);
  private static final long MAX_RETRY_AFTER_SECONDS = 3_600;

  private final WebhookSettings settings;
  private final CursorFile file;
  private final Digest chainId;
  private final HttpCalls calls;
  private long undos;

  WebhookSink(WebhookSettings settings, CursorFile file, Digest chainId) throws IOException {
    this.settings = settings;
    this.file = file;
    this.chainId = chainId;
    calls = new HttpCalls(settings.target(), CALL_TIME);
  }

  @Override
  public Batching batching() {
    return EACH_ACTION;
  }

  @Override
  public Optional<StreamCursor> takeOver() throws IOException {
    Optional<Place> stored = file.read().map(Place::parse);
    if (stored.isPresent()) {
      Place place = stored.get();
      place.cursor().requireChain(chainId);
      undos = place.undos();
      if (place.owesUndo()) {
        postUndo(place.cursor());
      }
    }
    return stored.map(Place::cursor);
  }

  @Override
  public long write(FeedRecord record) throws IOException {
    if (!(record instanceof ActionRecord action)) {
      return 0;
    }
    Bytes json = action.json();
    post(action.block().id(), Long.toUnsignedString(action.action().globalSequence()), json);
    return json.size();
  }

  @Override
  public void commit(StreamCursor cursor) throws IOException {
    file.write(new Place(cursor, undos, false).toJson());
  }

  @Override
  public void undo(StreamCursor cursor) throws IOException {
    file.write(new Place(cursor, ++undos, true).toJson());
    postUndo(cursor);
  }

  private void postUndo(StreamCursor cursor) throws IOException {
    Digest lastKept = cursor.blocks().getLast();
    post(lastKept, "undo", FeedRecord.undoJson(lastKept));
    commit(cursor);
  }

  private void post(Digest blockId, String subject, Bytes body) throws IOException {
    String id = blockId + "-" + subject + "-" + undos;
    long now = Instant.now().getEpochSecond();
    HttpResponse<Void> reply =
        calls.send(
            HttpRequest.newBuilder(settings.target().url())
                .header("Content-Type", "application/json")
                .header("webhook-id", id)
                .header("webhook-timestamp", Long.toString(now))
                .header("webhook-signature", settings.signer().sign(id, now, body))
                .POST(HttpRequest.BodyPublishers.ofByteArray(body.unsafeArray())),
            HttpResponse.BodyHandlers.discarding());
    if (reply.statusCode() / 100 != 2) {
      throw new SinkException(
          "it answered %d to the message %s. Nothing later is sent until it answers that one with 2xx."
              .formatted(reply.statusCode(), id),
          retryAfter(reply));
    }
  }

  private static Duration retryAfter(HttpResponse<Void> reply) {
    return reply
        .headers()
        .firstValue("Retry-After")
        .filter(seconds -> seconds.matches("[0-9]{1,18}"))
        .map(
            seconds ->
                Duration.ofSeconds(Math.min(Long.parseLong(seconds), MAX_RETRY_AFTER_SECONDS)))
        .orElse(Duration.ZERO);
  }

  @Override
  public void close() {
    calls.close();
  }
}
