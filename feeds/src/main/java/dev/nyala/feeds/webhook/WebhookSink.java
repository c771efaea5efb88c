package dev.nyala.feeds.webhook;

import dev.nyala.feeds.CursorFile;
import dev.nyala.feeds.FeedChain;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.SinkException;
import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.http.HttpCalls;
import dev.nyala.feeds.record.ActionRecord;
import dev.nyala.feeds.record.FeedRecord;
import dev.nyala.feeds.record.Value;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Posts one action at a time. The cursor names each before it leaves, so a crash repeats at most
 * that one, under the same id, and no fork takes away a block that the cursor does not know of.
 */
final class WebhookSink implements Sink {
  private static final Logger LOG = LoggerFactory.getLogger("webhook");
  private static final int TOO_LARGE = 413;
  private static final Batching EACH_ACTION = new Batching(1, 0);
  private static final Duration CALL_TIME = Duration.ofSeconds(30);
  private static final long MAX_RETRY_AFTER_SECONDS = 3_600;

  private final WebhookSettings settings;
  private final CursorFile file;
  private final OversizedRecords oversized;
  private final FeedChain chain;
  private final HttpCalls calls;
  private long undos;

  WebhookSink(WebhookSettings settings, FeedSettings feed, FeedChain chain) throws IOException {
    this.settings = settings;
    file = new CursorFile(feed);
    oversized = new OversizedRecords(feed.folder().resolve("oversized"));
    this.chain = chain;
    calls = new HttpCalls(settings.target(), CALL_TIME);
  }

  @Override
  public Batching batching() {
    return EACH_ACTION;
  }

  @Override
  public Optional<StreamCursor> takeOver() throws IOException {
    Optional<WebhookCursor> stored = file.read().map(WebhookCursor::parse);
    if (stored.isPresent()) {
      WebhookCursor place = stored.get();
      chain.requireOurs(place.cursor());
      undos = place.undos();
      if (place.owesUndo()) {
        postUndo(place.cursor());
      }
    }
    return stored.map(WebhookCursor::cursor);
  }

  @Override
  public long write(FeedRecord record) throws IOException {
    if (!(record instanceof ActionRecord action)) {
      return 0;
    }
    String id = idOf(action.block().id(), Long.toUnsignedString(action.action().globalSequence()));
    Bytes json = action.json();
    if (offer(id, json)) {
      return json.size();
    }
    // Anyone can send a large action, so one that the receiver has no room for must not stop it.
    Bytes hexAlone = undecoded(action).json();
    if (hexAlone.size() < json.size() && offer(id, hexAlone)) {
      return hexAlone.size();
    }
    Optional<Path> kept = oversized.save(id, json);
    Bytes notice = noticeOf(action);
    requireSuccess(id, post(id, notice));
    LOG.warn(
        "The webhook refused an action as too large, and was sent a notice. {}."
            + " Raise the receiver's limit on a body to get such actions whole.",
        kept.map(saved -> "The record is in " + saved)
            .orElse(
                "%s is full, so %s is only in state history".formatted(oversized.folder(), id)));
    return notice.size();
  }

  private static ActionRecord undecoded(ActionRecord action) {
    return new ActionRecord(
        action.block(),
        action.transactionId(),
        action.action(),
        Value.undecoded(action.data().raw()),
        Value.undecoded(action.returnValue().raw()));
  }

  /** Has nothing whose size the action's sender chooses. */
  private static Bytes noticeOf(ActionRecord record) {
    JsonWriter out = new JsonWriter().beginObject();
    out.field("type", "oversized_action")
        .field("block_num", record.block().id().blockNum())
        .field("block_id", record.block().id())
        .field("trx_id", record.transactionId());
    out.key("global_sequence").unsigned(record.action().globalSequence());
    return out.field("receiver", record.action().receiver())
        .field("account", record.action().act().account())
        .field("name", record.action().act().name())
        .endObject()
        .toBytes();
  }

  @Override
  public void commit(StreamCursor cursor) throws IOException {
    file.write(new WebhookCursor(cursor, undos, false).toJson());
  }

  @Override
  public void undo(StreamCursor cursor) throws IOException {
    file.write(new WebhookCursor(cursor, ++undos, true).toJson());
    postUndo(cursor);
  }

  private void postUndo(StreamCursor cursor) throws IOException {
    Digest lastKept = cursor.blocks().getLast();
    String id = idOf(lastKept, "undo");
    requireSuccess(id, post(id, FeedRecord.undoJson(lastKept)));
    commit(cursor);
  }

  private String idOf(Digest blockId, String subject) {
    return blockId + "-" + subject + "-" + undos;
  }

  /** False if the receiver finds the body too large. */
  private boolean offer(String id, Bytes body) throws IOException {
    HttpResponse<Void> reply = post(id, body);
    if (reply.statusCode() == TOO_LARGE) {
      return false;
    }
    requireSuccess(id, reply);
    return true;
  }

  private HttpResponse<Void> post(String id, Bytes body) throws IOException {
    long now = Instant.now().getEpochSecond();
    return calls.send(
        HttpRequest.newBuilder(settings.target().url())
            .header("Content-Type", "application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", Long.toString(now))
            .header("webhook-signature", settings.signer().sign(id, now, body))
            .POST(HttpRequest.BodyPublishers.ofByteArray(body.unsafeArray())),
        HttpResponse.BodyHandlers.discarding());
  }

  private static void requireSuccess(String id, HttpResponse<Void> reply) throws IOException {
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
