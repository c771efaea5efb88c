package dev.nyala.testing.feeds;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads a topic from its start as an indexer would: only what was committed. */
final class TopicReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);

  /** A record, with its value parsed. */
  record Message(int partition, String key, JsonNode value) {
    String text(String field) {
      return value.get(field).asString();
    }

    long number(String field) {
      return value.get(field).asLong();
    }
  }

  private final KafkaConsumer<String, String> consumer;
  private final List<Message> messages = new ArrayList<>();

  TopicReader(KafkaBroker broker, String topic, int partitions) {
    consumer =
        new KafkaConsumer<>(
            Map.of(
                ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
                broker.address,
                ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                "read_committed",
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "earliest",
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                100),
            new StringDeserializer(),
            new StringDeserializer());
    consumer.assign(
        IntStream.range(0, partitions)
            .mapToObj(partition -> new TopicPartition(topic, partition))
            .toList());
  }

  /** Waits briefly for more, and gives all so far. */
  List<Message> poll() {
    for (ConsumerRecord<String, String> record : consumer.poll(POLL)) {
      messages.add(
          new Message(
              record.partition(), record.key(), JsonMapper.shared().readTree(record.value())));
    }
    return List.copyOf(messages);
  }

  @CanIgnoreReturnValue
  List<Message> until(Predicate<List<Message>> isEnough) {
    List<Message> all;
    do {
      all = poll();
    } while (!isEnough.test(all));
    return all;
  }

  @Override
  public void close() {
    consumer.close();
  }
}
