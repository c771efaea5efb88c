package dev.nyala.statehistory.ship;

import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.log.Payload;
import java.io.IOException;
import java.io.InputStream;

/** Bytes that are streamed, and whose number is known ahead. */
record Content(long size, Payload bytes) {
  static Content of(LogEntry entry) throws IOException {
    return new Content(
        entry.size(),
        out -> {
          try (InputStream in = entry.open()) {
            in.transferTo(out);
          }
        });
  }
}
