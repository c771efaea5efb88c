package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.platform.files.DurableFiles;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Follows a chain from the snapshot that ends its set-up: first in a replay, and then one block at
 * a time, as at a public chain's head.
 */
record Traffic(Workshop workshop, Workload workload, MadeChain chain) implements Benchmark {
  private static final String FLAGS =
      " --force-all-checks --disable-replay-opts --plugin eosio::producer_api_plugin";

  /** The blocks of a node's first minute. */
  private static final int COLD_BLOCKS = 120;

  private static final int PUSHED_BLOCKS = 600;

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    var figures = new ArrayList<Figure>();
    var blocks = new ArrayList<String>();
    long first;
    try (NodeProcess node = workshop.node(contender)) {
      node.start("--snapshot " + chain.snapshot());
      first = node.head() + 1;
      node.stop();
      figures.add(replay(node, first));
      for (long number = first;
          number < Math.min(chain.blocks(), first + PUSHED_BLOCKS);
          number++) {
        blocks.add(node.text("chain/get_raw_block", "{\"block_num_or_id\":" + number + "}"));
      }
    }
    try (NodeProcess node = workshop.node(contender)) {
      node.start("--snapshot " + chain.snapshot());
      node.stop();
      node.start(FLAGS);
      figures.addAll(follow(node, blocks, first));
    }
    return figures;
  }

  private Figure replay(NodeProcess node, long first) throws IOException, InterruptedException {
    DurableFiles.deleteTree(node.folder().resolve("data/blocks"));
    node.copyLog(chain);
    long began = System.nanoTime();
    node.start(FLAGS);
    node.awaitHead(chain.blocks(), Duration.ofMillis(10));
    Duration time = NodeProcess.since(began);
    if (!node.integrityHash().equals(chain.integrityHash())) {
      throw node.failure("did not reach the integrity hash " + chain.integrityHash());
    }
    long transactions = (chain.blocks() - first + 1) * workload.transactionsPerBlock();
    return Figure.rate("Replay, " + workload, "transactions", transactions, time);
  }

  private List<Figure> follow(NodeProcess node, List<String> blocks, long first)
      throws IOException, InterruptedException {
    var times = new ArrayList<Duration>();
    try (var memory = new MemoryWatch(node.pid())) {
      for (String block : blocks) {
        times.add(node.pushBlock(block, first + times.size()));
      }
      List<Duration> warm = times.subList(COLD_BLOCKS, times.size());
      Duration slow = warm.stream().sorted().toList().get(warm.size() * 99 / 100);
      return List.of(
          rate("cold", times.subList(0, COLD_BLOCKS)),
          rate("warm", warm),
          new Figure("Head, " + workload + ", 99th percentile", "ms", slow.toNanos() / 1e6),
          new Figure("Head, " + workload + ", own memory", "MB", memory.peakBytes() / 1e6));
    }
  }

  private Figure rate(String phase, List<Duration> times) {
    return Figure.rate(
        "Head, " + workload + ", " + phase,
        "transactions",
        (long) times.size() * workload.transactionsPerBlock(),
        times.stream().reduce(Duration.ZERO, Duration::plus));
  }
}
