package dev.nyala.feeds.webhook;

import dev.nyala.feeds.StreamCursor;
import dev.nyala.feeds.StreamException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;

/**
 * What the webhook's file holds.
 *
 * @param undos how many forks it has taken back. Messages' ids have it, so that an action is not
 *     taken for a repeat when the chain returns to a branch that was undone
 * @param owesUndo whether the receiver may not have heard of the last of those
 */
record WebhookCursor(StreamCursor cursor, long undos, boolean owesUndo) {
  private static final int VERSION = 1;

  static WebhookCursor parse(Bytes text) {
    try {
      Json json = Json.parse(text);
      if (json.get("version").int64() != VERSION) {
        throw new StreamException(
            "its cursor.json is not of format " + VERSION + ". Use the Nyala that wrote it.");
      }
      return new WebhookCursor(
          StreamCursor.parse(json.get("cursor")),
          json.get("undos").int64(),
          json.get("owes_undo").bool());
    } catch (ChainException invalid) {
      throw StreamCursor.unreadable(invalid);
    }
  }

  Bytes toJson() {
    var out =
        new JsonWriter()
            .beginObject()
            .field("version", VERSION)
            .field("undos", undos)
            .field("owes_undo", owesUndo);
    return out.key("cursor").json(cursor.toJson()).endObject().toBytes();
  }
}
