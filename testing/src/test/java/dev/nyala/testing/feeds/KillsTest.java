package dev.nyala.testing.feeds;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.platform.threads.Closeables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

/** One node with a feed to each real server. {@link KafkaTest} does the same with a broker. */
@Timeout(600)
class KillsTest {
  /** Starts a server in a folder. */
  private interface Starter {
    Server start(Path folder) throws Exception;
  }

  private final Closeables closing = new Closeables();
  private final List<Server> servers = new ArrayList<>();
  private final List<String> flags = new ArrayList<>();

  @AfterEach
  void stopServers() {
    closing.close();
  }

  /** {@code -Dnyala.kills=10} runs more rounds, and {@code -Dnyala.seed} at other moments. */
  @Test
  void killingEitherSideLeavesEachActionOnceAndInOrder(
      @TempDir Path folder,
      @TempDir Path postgres,
      @TempDir Path webhook,
      @TempDir Path elasticsearch,
      @TempDir Path zmq)
      throws Exception {
    add(PostgresServer::new, postgres);
    add(WebhookReceiver::new, webhook);
    add(ElasticsearchServer::new, elasticsearch);
    add(ZmqReceiver::new, zmq);
    var random = new Random(Long.getLong("nyala.seed", 1));
    BusyNode node = closing.add(new BusyNode(folder, 2, flags));
    for (int round = 0; round < Integer.getInteger("nyala.kills", 1); round++) {
      catchUp(node);
      Thread.sleep(random.nextInt(1_000));
      for (Server server : servers) {
        server.kill();
      }
      // The chain goes on, and the metrics tell.
      awaitAll(node, "nyala_feed_up", up -> up == 0);
      awaitAll(node, "nyala_feed_lag_blocks", lag -> lag >= 3);
      for (Server server : servers) {
        server.restart();
      }

      catchUp(node);
      Thread.sleep(random.nextInt(1_000));
      node.process.kill();
      node.process.start();
    }

    long last = catchUp(node);
    assertThat(Files.readString(folder.resolve("node.log")))
        .contains("Cannot publish")
        .doesNotContain("hunter2", PostgresServer.PASSWORD);
    for (Server server : servers) {
      List<String> expected = node.actionsThrough(last, server.carriesOnblock());
      assertThat(server.actionsThrough(last))
          .as(server.getClass().getSimpleName())
          .hasSizeGreaterThan((int) last)
          .isEqualTo(expected);
    }
  }

  private void add(Starter starter, Path folder) throws Exception {
    try {
      servers.add(closing.add(starter.start(folder)));
      flags.addAll(servers.getLast().flags());
    } catch (TestAbortedException _) {
      // It is not installed, which its own test reports.
    }
  }

  /**
   * Waits until every feed is past a block that is irreversible only now, and returns its number.
   */
  @CanIgnoreReturnValue
  private long catchUp(BusyNode node) throws Exception {
    awaitAll(node, "nyala_feed_up", up -> up == 1);
    long target = node.irreversible() + 1;
    awaitAll(node, "nyala_feed_block_num", blockNum -> blockNum > target + 1);
    return target;
  }

  private void awaitAll(BusyNode node, String metric, Predicate<Long> condition) throws Exception {
    FeedNode.until(
        () -> {
          node.process.assertRunning();
          Thread.sleep(100);
          return node.metric(metric).stream().filter(condition).count() == servers.size();
        });
  }
}
