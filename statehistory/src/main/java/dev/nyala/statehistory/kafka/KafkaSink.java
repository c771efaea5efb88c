package dev.nyala.statehistory.kafka;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.platform.threads.Faults;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.statehistory.ship.StateHistory;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a stream going: whatever fails, it connects again and goes on from the cursor that Kafka
 * holds. While another node publishes the stream, it stands by.
 */
public final class KafkaSink implements AutoCloseable {
  private static final Duration FIRST_RETRY = Duration.ofMillis(500);
  private static final Duration LAST_RETRY = Duration.ofSeconds(15);
  private static final Duration LOOK_INTERVAL = Duration.ofMillis(500);
  private static final Duration MAX_CLOSE_WAIT = Duration.ofSeconds(5);
  private static final Logger LOG = LoggerFactory.getLogger("kafka");

  private final KafkaSettings settings;
  private final StateHistory history;
  private final Chain chain;
  private final AbiCache abis;
  private final Thread thread;
  private final Semaphore news = new Semaphore(0);
  private final CountDownLatch stop = new CountDownLatch(1);
  private final Standby standby = new Standby();
  private volatile @Nullable Broker broker;
  private Duration retryDelay = FIRST_RETRY;

  /** Makes a sink that has not started. The history must keep traces and deltas. */
  public KafkaSink(
      KafkaSettings settings,
      StateHistory history,
      Chain chain,
      AbiCache abis,
      ThreadFactory threads) {
    this.settings = settings;
    this.history = history;
    this.chain = chain;
    this.abis = abis;
    thread = requireNonNull(threads.newThread(this::run));
  }

  /** Returns at once, whether or not Kafka can be reached. */
  public void start() {
    thread.start();
  }

  private void run() {
    StateHistory.Watcher watcher = this::wake;
    history.watch(watcher);
    try {
      do {
        attempt();
      } while (!stop.await(retryDelay.toMillis(), TimeUnit.MILLISECONDS));
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    } catch (Error fault) {
      chain.runtime().onFailure().accept(fault);
    } finally {
      history.unwatch(watcher);
    }
  }

  private void attempt() throws InterruptedException {
    try (var connection = new Broker(settings);
        var abiHistory = new AbiHistory(settings.folder(), chain.chainId())) {
      broker = connection;
      if (!isStopping() && awaitTurn(connection)) {
        publish(connection, abiHistory);
      }
    } catch (IOException | ExecutionException | RuntimeException failure) {
      Faults.raiseShortage(failure);
      if (Broker.isFencing(failure)) {
        standby.fenced();
        return;
      }
      Duration doubled = retryDelay.multipliedBy(2);
      retryDelay = doubled.compareTo(LAST_RETRY) < 0 ? doubled : LAST_RETRY;
      if (!isStopping()) {
        LOG.warn(
            "Cannot publish to {}, and will try again in {} s: {}",
            settings,
            retryDelay.toSeconds(),
            describe(failure));
      }
    }
  }

  /** Returns false if the sink is closed first. */
  private boolean awaitTurn(Broker connection) throws ExecutionException, InterruptedException {
    connection.createMissingTopics();
    standby.reconnected();
    boolean hasWarned = false;
    while (!standby.mayTakeOver(connection.progress(), Instant.now())) {
      if (standby.knowsAnotherWriter() && !hasWarned) {
        hasWarned = true;
        LOG.warn(
            "Another node publishes to {}. This one stands by, and takes over once that one has been"
                + " silent for {} s. If both are to publish, give each its own kafka-topic-prefix.",
            settings,
            standby.patience().toSeconds());
      }
      if (stop.await(LOOK_INTERVAL.toMillis(), TimeUnit.MILLISECONDS)) {
        return false;
      }
    }
    return true;
  }

  private void publish(Broker connection, AbiHistory abiHistory)
      throws IOException, ExecutionException, InterruptedException {
    StreamCursor cursor =
        connection.takeOver().map(StreamCursor::parse).orElse(StreamCursor.before(chain.chainId()));
    var publisher =
        new Publisher(
            settings,
            history,
            connection,
            cursor,
            abiHistory,
            blockNum -> new BlockAbis(abis, account -> abiBefore(blockNum, account, abiHistory)));
    LOG.info(
        "Publishing to {} from {}",
        settings,
        cursor.isNew() ? "the start" : "block " + cursor.nextNum());
    while (!isStopping()) {
      if (!publisher.step()) {
        retryDelay = FIRST_RETRY;
        standby.caughtUp();
        news.acquire();
      }
    }
  }

  /**
   * A whole state has nothing before it; and where the log does not tell at all, today's ABI is the
   * best guess.
   */
  private Bytes abiBefore(long blockNum, Name account, AbiHistory abiHistory) {
    return Optional.ofNullable(abiHistory.after(blockNum - 1, account))
        .or(() -> Optional.ofNullable(abiHistory.after(blockNum, account)))
        .orElseGet(() -> currentAbi(account));
  }

  private Bytes currentAbi(Name account) {
    try (ChainReader reader = chain.readHead()) {
      AccountRow row = AccountRow.find(reader.state(), account);
      return row == null ? Bytes.EMPTY : row.abi();
    }
  }

  private static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof StreamException
        ? String.valueOf(failure.getMessage())
        : cause == null ? failure.toString() : describe(cause);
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
    Broker connection = broker;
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
