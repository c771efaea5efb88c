package dev.nyala.testing.feeds;

import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.feeds.Destination;
import dev.nyala.feeds.Feed;
import dev.nyala.feeds.FeedSettings;
import dev.nyala.feeds.FeedSource;
import dev.nyala.feeds.FeedStatus;
import dev.nyala.feeds.record.Selection;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.statehistory.Recording;
import dev.nyala.statehistory.TestNode;
import dev.nyala.statehistory.ship.HistorySettings;
import dev.nyala.statehistory.ship.LogKind;
import dev.nyala.statehistory.ship.StateHistory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;

/**
 * A node in this process that is given the {@link Recording}'s blocks, with its logs and its feeds.
 */
final class FeedNode implements AutoCloseable {
  private static final long POLL_MILLIS = 20;

  private final Path folder;
  private final TestNode node;
  private final StateHistory history;

  FeedNode(Path folder) {
    this(folder, new LogLayout.Single(), 1);
  }

  /** Its logs begin with the whole state at that block, as after a start from a snapshot. */
  FeedNode(Path folder, LogLayout layout, int firstLogged) {
    this.folder = folder;
    node = new TestNode(folder);
    if (firstLogged > 1) {
      node.start();
      advanceTo(firstLogged);
    }
    history =
        node.own(
            new StateHistory(
                new HistorySettings(
                    folder.resolve("history"),
                    layout,
                    Set.of(LogKind.TRACES, LogKind.DELTAS),
                    false),
                node.chain(),
                node.newWriter()));
    if (firstLogged == 1) {
      node.start();
    }
    node.await(history.begin());
  }

  Feed publish(Destination destination, boolean followsHead) throws IOException {
    return publish(destination, Selection.ALL, followsHead, 0);
  }

  Feed publish(Destination destination, Selection selection, boolean followsHead, long startBlock)
      throws IOException {
    Path own = Files.createDirectories(folder.resolve(destination.name()));
    Feed feed =
        node.own(
            new Feed(
                new FeedSettings(destination, selection, followsHead, startBlock, own),
                source(),
                Threads.named(destination.name())));
    feed.start();
    return feed;
  }

  FeedSource source() {
    return new FeedSource(history, node.chain(), new AbiCache(Duration.ofMinutes(1)));
  }

  void apply(List<SignedBlock> blocks) {
    node.apply(blocks);
  }

  /** Follows the winning branch up to this block. */
  void advanceTo(int last) {
    apply(Recording.between((int) node.chain().view().head().blockNum() + 1, last));
  }

  /** Follows a losing branch to its end. */
  void enter(Recording.Fork fork) {
    advanceTo(fork.after());
    apply(fork.losers());
  }

  /** Leaves it for the winning one, which then is longer. */
  void leave(Recording.Fork fork) {
    apply(Recording.between(fork.after() + 1, fork.after() + 6));
  }

  Digest irreversible() {
    settle();
    return history.tip().irreversible();
  }

  void settle() {
    node.await(node.chain().settled());
    node.await(history.caughtUp());
  }

  /** Waits until the feed has committed all that is due. */
  void awaitPublished(Feed feed) throws Exception {
    settle();
    until(
        () ->
            feed.status().lag().equals(OptionalLong.of(0))
                && feed.status().state() == FeedStatus.State.PUBLISHING);
  }

  /** What a feed publishes of a chain without forks, up to this block. */
  static MemoryDestination straightRun(Path folder, Selection selection, int last)
      throws Exception {
    var sink = new MemoryDestination();
    try (var node = new FeedNode(folder.resolve("straight"))) {
      node.advanceTo(last);
      node.awaitPublished(node.publish(sink, selection, true, 0));
    }
    return sink;
  }

  /** The test's time limit bounds it. */
  static void until(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      Thread.sleep(POLL_MILLIS);
    }
  }

  @Override
  public void close() throws Exception {
    node.close();
  }
}
