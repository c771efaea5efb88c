package dev.nyala.feeds.kafka;

import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.Sink;
import java.util.Map;

/**
 * The topics of one stream.
 *
 * @param partitions of the topics of actions and rows, if they have to be created
 * @param properties for the Kafka clients, such as those for TLS and SASL
 */
public record KafkaSettings(
    String brokers, String topicPrefix, int partitions, Map<String, String> properties)
    implements Destination {
  @Override
  public String name() {
    return "kafka";
  }

  @Override
  public Sink connect(FeedSettings feed, FeedSource source) {
    return new KafkaSink(this);
  }

  @Override
  public String howToBeginAnew() {
    return "delete the topics or use another kafka-topic-prefix";
  }

  /** The properties may hold passwords. */
  @Override
  public String toString() {
    return topicPrefix + ".* at " + brokers;
  }
}
