/**
 * Publishes blocks, actions and table changes to Kafka, exactly once. It reads the state-history
 * logs on a thread of its own, so the chain never waits for it. Start at {@link
 * dev.nyala.statehistory.kafka.KafkaSink}.
 */
@NullMarked
package dev.nyala.statehistory.kafka;

import org.jspecify.annotations.NullMarked;
