package dev.nyala.feeds;

import static java.util.Objects.requireNonNull;

import dev.nyala.platform.threads.Faults;
import dev.nyala.statehistory.ship.RecordedHead;
import dev.nyala.statehistory.ship.StateHistory;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a stream going: whatever fails, it connects again and goes on from the cursor that its sink
 * holds. While another node publishes the stream, it stands by.
 */
public final class Feed implements AutoCloseable {
  private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
  private static final Duration LAST_RETRY = Duration.ofSeconds(15);
  private static final Duration LOOK_INTERVAL = Duration.ofMillis(500);
  private static final Duration MAX_CLOSE_WAIT = Duration.ofSeconds(5);

  private final FeedSettings settings;
  private final Destination destination;
  private final FeedSource source;
  private final Logger log;
  private final Thread thread;
  private final Semaphore news = new Semaphore(0);
  private final CountDownLatch stop = new CountDownLatch(1);
  private final Standby standby = new Standby();
  private final FeedProgress progress = new FeedProgress();
  private volatile @Nullable Sink sink;

  /** Makes a feed that has not started. */
  public Feed(FeedSettings settings, FeedSource source, ThreadFactory threads) {
    this.settings = settings;
    this.source = source;
    destination = settings.destination();
    log = LoggerFactory.getLogger(destination.name());
    thread = requireNonNull(threads.newThread(this::run));
  }

  /** Returns at once, whether or not the destination can be reached. */
  public void start() {
    thread.start();
  }

  public String name() {
    return destination.name();
  }

  /** Any thread. */
  public FeedStatus status() {
    RecordedHead tip = source.history().tip();
    return progress.status((settings.followsHead() ? tip.head() : tip.irreversible()).blockNum());
  }

  private void run() {
    StateHistory.Watcher watcher = this::wake;
    source.history().watch(watcher);
    try {
      Duration pause;
      do {
        pause = attempt();
      } while (!stop.await(pause.toMillis(), TimeUnit.MILLISECONDS));
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    } catch (Error fault) {
      source.chain().runtime().onFailure().accept(fault);
    } finally {
      source.history().unwatch(watcher);
    }
  }

  /** Connects, and publishes for as long as it can. Returns the pause before the next attempt. */
  private Duration attempt() throws InterruptedException {
    try (Sink connection = destination.connect(settings, source)) {
      sink = connection;
      if (!isStopping() && awaitTurn(connection)) {
        publish(connection);
      }
      return Duration.ZERO;
    } catch (ReplacedException _) {
      standby.fenced();
      return LOOK_INTERVAL;
    } catch (IOException | RuntimeException failure) {
      Faults.raiseShortage(failure);
      return isStopping() ? Duration.ZERO : report(failure);
    }
  }

  /** Returns false if the feed is closed first. */
  private boolean awaitTurn(Sink connection) throws IOException, InterruptedException {
    standby.reconnected();
    boolean hasWarned = false;
    while (!standby.mayTakeOver(connection.progress(), Instant.now())) {
      if (standby.knowsAnotherWriter() && !hasWarned) {
        hasWarned = true;
        progress.stoodBy();
        log.warn(
            "Another node publishes to {}. This one stands by, and takes over once that one has been"
                + " silent for {} s. If both are to publish, give each a destination of its own.",
            destination,
            standby.patience().toSeconds());
      }
      if (stop.await(LOOK_INTERVAL.toMillis(), TimeUnit.MILLISECONDS)) {
        return false;
      }
    }
    return true;
  }

  private void publish(Sink connection) throws IOException, InterruptedException {
    FeedChain chain = source.chainOf(settings);
    StreamCursor cursor =
        connection.takeOver().map(chain::adopt).orElse(StreamCursor.before(chain.id()));
    announce(cursor);
    try (var abiHistory = new AbiHistory(settings.folder(), chain.id())) {
      var publisher =
          new Publisher(
              settings,
              source,
              abiHistory,
              new Batch(connection, cursor, abiHistory::commit, progress, this::isStopping));
      while (!isStopping()) {
        if (!publisher.step()) {
          connection.idle();
          progress.published(0);
          standby.caughtUp();
          var _ = news.tryAcquire(LOOK_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
        }
      }
    }
  }

  private void announce(StreamCursor cursor) {
    long head = source.history().tip().head().blockNum();
    if (!cursor.isNew() && cursor.blocks().getFirst().blockNum() > head) {
      log.warn(
          "{} has blocks up to {}, and this node only up to {}. Publishing goes on once it has caught up. If the chain is a new one, {}.",
          destination,
          cursor.lastNum(),
          head,
          destination.howToBeginAnew());
    } else {
      log.info(
          "Publishing to {} from {}",
          destination,
          cursor.isNew() ? "the start" : "block " + cursor.nextNum());
    }
  }

  private Duration report(Exception failure) {
    Duration pause = backOff(progress.failed());
    if (failure instanceof SinkException refusal) {
      pause = Collections.max(List.of(pause, refusal.retryAfter()));
    }
    log.warn(
        "Cannot publish to {}, and will try again in {} s: {}",
        destination,
        pause.toSeconds(),
        describe(failure));
    return pause;
  }

  static Duration backOff(int failuresInARow) {
    Duration doubled = FIRST_RETRY.multipliedBy(1L << Math.min(failuresInARow - 1, Integer.SIZE));
    return Collections.min(List.of(doubled, LAST_RETRY));
  }

  private String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    return switch (failure) {
      case StreamException _ ->
          failure.getMessage() + " To begin anew, " + destination.howToBeginAnew() + ".";
      case SinkException _ -> String.valueOf(failure.getMessage());
      default -> cause == null ? SinkException.quote(failure.toString()) : describe(cause);
    };
  }

  private void wake() {
    if (news.availablePermits() == 0) {
      news.release();
    }
  }

  private boolean isStopping() {
    return stop.getCount() == 0;
  }

  /**
   * Drops what is not committed, which the next start publishes. The thread is not interrupted:
   * that would close the logs' files.
   */
  @Override
  public void close() {
    stop.countDown();
    wake();
    Sink connection = sink;
    if (connection != null) {
      connection.close();
    }
    try {
      if (thread.isAlive()) {
        var _ = thread.join(MAX_CLOSE_WAIT);
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }
}
