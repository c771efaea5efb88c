package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Replays a block log with every check on. The time is the whole process's. */
record Replay(Workshop workshop, Workload workload, MadeChain chain) implements Benchmark {
  /** nodeos now and then gives a replay up with this, when its compiler has finished a contract. */
  private static final String SPURIOUS_END = "Transaction interrupted by signal";

  private static final int TRIES = 5;

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    boolean isQuiet = chain.transactions() < chain.blocks();
    return List.of(
        Figure.rate(
            "Replay, " + workload,
            isQuiet ? "blocks" : "transactions",
            isQuiet ? chain.blocks() : chain.transactions(),
            time(contender)));
  }

  private Duration time(Contender contender) throws IOException, InterruptedException {
    for (int tried = 1; ; tried++) {
      try (NodeProcess node = workshop.node(contender)) {
        node.copyLog(chain);
        return node.runTo(chain, "--replay-blockchain --force-all-checks --disable-replay-opts");
      } catch (IOException failure) {
        if (tried == TRIES || !String.valueOf(failure.getMessage()).contains(SPURIOUS_END)) {
          throw failure;
        }
      }
    }
  }
}
