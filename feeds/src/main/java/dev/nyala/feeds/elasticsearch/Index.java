package dev.nyala.feeds.elasticsearch;

import static java.util.Objects.requireNonNull;

import dev.nyala.protocol.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;

/** The indices of one stream. */
enum Index {
  BLOCKS,
  ACTIONS,
  CURSOR;

  static final List<Index> WITH_RECORDS = List.of(BLOCKS, ACTIONS);

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Fixed, so that no contract can add a field or change one's type. */
  Bytes mapping() throws IOException {
    try (InputStream in = requireNonNull(Index.class.getResourceAsStream(word() + ".json"))) {
      return Bytes.wrap(in.readAllBytes());
    }
  }
}
