package dev.nyala.feeds.kafka;

import java.util.Locale;

/** The topics of one stream. */
enum Topic {
  BLOCKS,
  ACTIONS,
  ROWS,
  CURSOR;

  String nameIn(KafkaSettings settings) {
    return settings.topicPrefix() + "." + name().toLowerCase(Locale.ROOT);
  }
}
