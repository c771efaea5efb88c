package dev.nyala.feeds.zeromq;

import dev.nyala.protocol.json.JsonWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A message's first four bytes. */
enum MessageType {
  ACTION_TRACE(0),
  IRREVERSIBLE_BLOCK(1),
  FORK(2),
  ACCEPTED_BLOCK(3),
  FAILED_TRANSACTION(4);

  private static final int NO_OPTIONS = 0;

  private final int code;

  MessageType(int code) {
    this.code = code;
  }

  byte[] frame(JsonWriter json) {
    return ByteBuffer.allocate(2 * Integer.BYTES + json.size())
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(code)
        .putInt(NO_OPTIONS)
        .put(json.unsafeArray(), 0, json.size())
        .array();
  }
}
