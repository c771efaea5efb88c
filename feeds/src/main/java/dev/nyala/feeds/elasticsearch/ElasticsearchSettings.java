package dev.nyala.feeds.elasticsearch;

import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.http.HttpTarget;
import java.io.IOException;

/**
 * The indices of one stream.
 *
 * @param prefix made of small letters, digits, hyphens and underscores
 */
public record ElasticsearchSettings(HttpTarget target, String prefix) implements Destination {
  @Override
  public String name() {
    return "elasticsearch";
  }

  @Override
  public Sink connect(FeedSettings feed, FeedSource source) throws IOException {
    return new ElasticsearchSink(new Cluster(this), source.chainOf(feed));
  }

  @Override
  public String howToBeginAnew() {
    return "delete the indices %1$s-blocks-1, %1$s-actions-1 and %1$s-cursor-1, or use another elasticsearch-index-prefix"
        .formatted(prefix);
  }

  @Override
  public String toString() {
    return prefix + "-* at " + target;
  }
}
