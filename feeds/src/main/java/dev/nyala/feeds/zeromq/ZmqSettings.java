package dev.nyala.feeds.zeromq;

import dev.nyala.feeds.CursorFile;
import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.Sink;
import dev.nyala.protocol.Name;
import java.io.IOException;
import java.util.Set;

/**
 * The socket of one stream.
 *
 * @param whitelist the accounts whose traces are sent; if there are none, all
 * @param resendMessages how many may be on their way, and so lost, when either side stops
 * @param maxResendBlocks keeps that within the logs, if those are pruned
 */
public record ZmqSettings(
    String endpoint, Set<Name> whitelist, long resendMessages, long maxResendBlocks)
    implements Destination {
  @Override
  public String name() {
    return "zmq";
  }

  @Override
  public Sink connect(FeedSettings feed, FeedSource source) throws IOException {
    return new ZmqSink(this, new CursorFile(feed), source);
  }

  @Override
  public String howToBeginAnew() {
    return "stop the node, delete feeds/zmq in its data folder, and set zmq-start-block";
  }

  @Override
  public String toString() {
    return "the ZeroMQ socket " + endpoint;
  }
}
