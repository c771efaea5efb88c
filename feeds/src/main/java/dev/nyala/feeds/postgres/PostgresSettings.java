package dev.nyala.feeds.postgres;

import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.Sink;
import java.io.IOException;

/**
 * The tables of one stream.
 *
 * @param schema made of small letters, digits and underscores
 */
public record PostgresSettings(PostgresUrl url, String schema) implements Destination {
  public PostgresSettings {
    if (!schema.matches("[a-z0-9_]+")) {
      throw new IllegalArgumentException("no schema's name: " + schema);
    }
  }

  @Override
  public String name() {
    return "postgres";
  }

  @Override
  public Sink connect(FeedSettings feed, FeedSource source) throws IOException {
    return PostgresSink.open(this, feed.selection(), source.chainOf(feed));
  }

  @Override
  public String howToBeginAnew() {
    return "run DROP SCHEMA " + schema + " CASCADE or use another postgres-schema";
  }

  @Override
  public boolean keepsRows() {
    return true;
  }

  @Override
  public String toString() {
    return "the schema " + schema + " of " + url;
  }
}
