package dev.nyala.failover.log;

import dev.nyala.failover.link.Links;
import dev.nyala.platform.threads.EventLoop;
import io.microraft.RaftConfig;
import io.microraft.executor.RaftNodeExecutor;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;

/**
 * Runs MicroRaft on an event loop, with time that passes ten times as fast: its settings are whole
 * seconds, and a take-over must be quicker than that. The time comes from ticks, so no change of
 * the system's clock affects it, and a node that was frozen blames nobody for the silence.
 */
final class RaftTime implements RaftNodeExecutor, InstantSource {
  private static final int SPEED = 10;

  /** A heartbeat each 100 ms, an election after 600 ms without one, and another each 200 ms. */
  static RaftConfig.RaftConfigBuilder timeouts() {
    return RaftConfig.newBuilder()
        .setLeaderHeartbeatPeriodSecs(1)
        .setLeaderHeartbeatTimeoutSecs(6)
        .setLeaderElectionTimeoutMillis(2_000);
  }

  private final EventLoop loop;
  private final RandomGenerator random;
  private Instant now = Instant.EPOCH;

  RaftTime(EventLoop loop, RandomGenerator random) {
    this.loop = loop;
    this.random = random;
  }

  void tick() {
    now = now.plusMillis(Links.TICK.toMillis() * SPEED);
  }

  @Override
  public Instant instant() {
    return now;
  }

  @Override
  public void execute(Runnable task) {
    loop.execute(task);
  }

  @Override
  public void submit(Runnable task) {
    loop.execute(task);
  }

  /** Up to half as much is added at random. MicroRaft's own share is too small to break a tie. */
  @Override
  public void schedule(Runnable task, long delay, TimeUnit unit) {
    long nanos = unit.toNanos(delay) / SPEED;
    var _ = loop.schedule(Duration.ofNanos(nanos + random.nextLong(nanos / 2 + 1)), task);
  }
}
