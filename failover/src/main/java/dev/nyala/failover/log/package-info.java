/**
 * A log that a majority of the members stores: MicroRaft, with our file, messages and clock. Start
 * at {@link dev.nyala.failover.log.ReplicatedLog}. Its entries are opaque here.
 */
@NullMarked
package dev.nyala.failover.log;

import org.jspecify.annotations.NullMarked;
