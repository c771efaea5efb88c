package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Replays a block log with every check on. The time is the whole process's. */
record Replay(Workshop workshop, Workload workload, MadeChain chain) implements Benchmark {
  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    try (NodeProcess node = workshop.node(contender)) {
      node.copyLog(chain);
      Duration time =
          node.runTo(chain, "--replay-blockchain --force-all-checks --disable-replay-opts");
      boolean isQuiet = chain.transactions() < chain.blocks();
      return List.of(
          Figure.rate(
              "Replay, " + workload,
              isQuiet ? "blocks" : "transactions",
              isQuiet ? chain.blocks() : chain.transactions(),
              time));
    }
  }
}
