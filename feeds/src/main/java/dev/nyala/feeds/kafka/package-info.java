/** Publishes to Kafka, exactly once. Start at {@link dev.nyala.feeds.kafka.KafkaSink}. */
@NullMarked
package dev.nyala.feeds.kafka;

import org.jspecify.annotations.NullMarked;
