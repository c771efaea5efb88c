package dev.nyala.statehistory.kafka;

import java.nio.file.Path;
import java.util.Map;

/**
 * Where and what to publish.
 *
 * @param partitions of the topics of actions and rows, if they have to be created
 * @param followsHead whether reversible blocks are published too, with undo records after a fork
 * @param startBlock where a new stream begins, if that is later than the logs do
 * @param properties for the Kafka clients, such as those for TLS and SASL
 * @param folder for the contracts' earlier ABIs
 */
public record KafkaSettings(
    String brokers,
    String topicPrefix,
    int partitions,
    boolean followsHead,
    long startBlock,
    Map<String, String> properties,
    Path folder) {
  /** The properties may hold passwords. */
  @Override
  public String toString() {
    return topicPrefix + ".* at " + brokers;
  }
}
