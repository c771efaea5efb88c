package dev.nyala.feeds;

import dev.nyala.feeds.FeedStatus.State;
import java.util.OptionalLong;

/** What a feed's thread notes for others to read. */
final class FeedProgress {
  private State state = State.STARTING;
  private OptionalLong lastBlock = OptionalLong.empty();
  private long records;
  private long failures;
  private int failuresInARow;

  synchronized void reached(long blockNum) {
    lastBlock = OptionalLong.of(blockNum);
  }

  /** The feed has made progress, or has nothing left to publish. */
  synchronized void published(long recordCount) {
    state = State.PUBLISHING;
    records += recordCount;
    failuresInARow = 0;
  }

  synchronized void stoodBy() {
    state = State.STANDING_BY;
    lastBlock = OptionalLong.empty();
    failuresInARow = 0;
  }

  /** Returns the number of failures in a row. */
  synchronized int failed() {
    state = State.FAILING;
    failures++;
    return ++failuresInARow;
  }

  synchronized FeedStatus status(long dueBlock) {
    return new FeedStatus(
        state,
        lastBlock,
        lastBlock.stream().map(last -> Math.max(0, dueBlock - last)).findAny(),
        records,
        failures);
  }
}
