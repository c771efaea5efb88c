package dev.nyala.config.options;

import dev.nyala.protocol.Endpoint;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What is published to Kafka. */
public final class KafkaOptions {
  public static final OptionGroup GROUP = new OptionGroup("Kafka");

  private static final ValueType<String> ADDRESSES =
      new ValueType<>(
          "host:port, or several apart by commas",
          text ->
              Optional.of(text)
                  .filter(
                      list ->
                          Stream.of(list.split(",", -1))
                              .allMatch(address -> Endpoint.parse(address).isPresent())));
  private static final ValueType<String> PREFIX =
      ValueType.matching(
          "up to 200 letters, digits, dots, hyphens and underscores",
          "[A-Za-z0-9._-]{1,200}",
          text -> Optional.of(text.group()));

  public static final Option<Optional<String>> BROKERS =
      GROUP.optional(
          "kafka-brokers",
          ADDRESSES,
          "Publish blocks, actions and rows to these brokers. It switches on the logs of traces and"
              + " deltas.");
  public static final Option<String> TOPIC_PREFIX =
      GROUP.value(
          "kafka-topic-prefix",
          PREFIX,
          "nyala",
          "What the topics' names begin with. One node writes to a prefix at a time.");
  public static final Option<Long> PARTITIONS =
      GROUP.value(
          "kafka-partitions",
          ValueType.number(1, 10_000),
          1,
          "The partitions with which the topics of actions and rows are created.");
  public static final Option<Boolean> FOLLOW_HEAD =
      GROUP.flag(
          "kafka-follow-head", "Publish reversible blocks too, with undo records after a fork.");
  public static final Option<Long> START_BLOCK = FeedOptions.startBlock(GROUP, "kafka");
  public static final Option<List<String>> ACTIONS = FeedOptions.actions(GROUP, "kafka", "*");
  public static final Option<List<String>> TABLES = FeedOptions.tables(GROUP, "kafka");
  public static final Option<Optional<String>> CLIENT_CONFIG =
      GROUP.optional(
          "kafka-client-config",
          ValueType.PATH,
          "A file of Kafka client properties, such as those for TLS and SASL, in the config"
              + " folder.");
  public static final Option<String> DIR =
      GROUP.value(
          "kafka-dir",
          ValueType.PATH,
          "kafka",
          "The folder of the contracts' earlier ABIs, in the data folder.");

  private KafkaOptions() {}
}
