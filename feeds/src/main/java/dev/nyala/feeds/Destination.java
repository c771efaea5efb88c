package dev.nyala.feeds;

import java.io.IOException;

/** Where a feed goes. Its text is for the log, and so holds no secret. */
public interface Destination {
  /** One word for the feed's options, metrics, logger and thread. */
  String name();

  /** The first call loads the client's library. */
  Sink connect(FeedSettings feed, FeedSource source) throws IOException;

  /** Completes "To begin anew, ...". */
  String howToBeginAnew();

  /** Whether it keeps each row's current value, and so needs every change since a whole state. */
  default boolean keepsRows() {
    return false;
  }
}
