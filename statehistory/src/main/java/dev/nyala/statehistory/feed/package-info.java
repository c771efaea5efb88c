/**
 * Hands the chain's blocks to the stores that are derived from them, off the chain's loop. Start at
 * {@link dev.nyala.statehistory.feed.SinkWorker}.
 */
@NullMarked
package dev.nyala.statehistory.feed;

import org.jspecify.annotations.NullMarked;
