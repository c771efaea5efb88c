package dev.nyala.node.history;

import dev.nyala.feeds.Feed;
import dev.nyala.feeds.FeedStatus.State;
import dev.nyala.httpapi.operator.Metrics;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/** Each feed's health and lag, under the label {@code feed}. */
public final class FeedMetrics {
  private FeedMetrics() {}

  public static void addTo(Metrics metrics, List<Feed> feeds) {
    for (Feed feed : feeds) {
      String label = Metrics.label("feed", feed.name());
      metrics.add(
          "nyala_feed_up",
          "gauge",
          label,
          "Whether the feed publishes, or stands by for another node",
          () ->
              Set.of(State.PUBLISHING, State.STANDING_BY).contains(feed.status().state()) ? 1 : 0);
      metrics.add(
          "nyala_feed_standby",
          "gauge",
          label,
          "Whether another node publishes the feed",
          () -> feed.status().state() == State.STANDING_BY ? 1 : 0);
      metrics.addGauges(
          "nyala_feed_block_num",
          "The last block that the feed has committed",
          () -> ifKnown(label, feed.status().lastBlock()));
      metrics.addGauges(
          "nyala_feed_lag_blocks",
          "Blocks that the feed has yet to publish",
          () -> ifKnown(label, feed.status().lag()));
      metrics.add(
          "nyala_feed_records_total",
          "counter",
          label,
          "Records that the feed has committed",
          () -> feed.status().records());
      metrics.add(
          "nyala_feed_failures_total",
          "counter",
          label,
          "Attempts to publish that failed",
          () -> feed.status().failures());
    }
  }

  private static Map<String, Long> ifKnown(String label, OptionalLong value) {
    return value.isPresent() ? Map.of(label, value.getAsLong()) : Map.of();
  }
}
