package dev.nyala.feeds;

import java.util.OptionalLong;

/**
 * How a feed is doing.
 *
 * @param lastBlock the last one that is committed whole; empty until the cursor has been read, and
 *     while another node publishes
 * @param lag how many blocks are due after that one
 * @param records those that this process has committed
 */
public record FeedStatus(
    State state, OptionalLong lastBlock, OptionalLong lag, long records, long failures) {
  /** What the feed last did. */
  public enum State {
    STARTING,
    PUBLISHING,
    STANDING_BY,
    /** A new connection does not end this state; publishing or standing by does. */
    FAILING
  }
}
