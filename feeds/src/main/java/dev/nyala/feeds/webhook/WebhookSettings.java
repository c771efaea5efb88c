package dev.nyala.feeds.webhook;

import dev.nyala.feeds.Destination;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.Sink;
import dev.nyala.feeds.http.HttpTarget;
import java.io.IOException;

/** The receiver of one stream. */
public record WebhookSettings(HttpTarget target, Signer signer) implements Destination {
  @Override
  public String name() {
    return "webhook";
  }

  @Override
  public Sink connect(FeedSettings feed, FeedSource source) throws IOException {
    return new WebhookSink(this, feed, source.chainOf(feed));
  }

  @Override
  public String howToBeginAnew() {
    return "stop the node, delete feeds/webhook in its data folder, and set webhook-start-block";
  }

  @Override
  public String toString() {
    return "the webhook at " + target;
  }
}
