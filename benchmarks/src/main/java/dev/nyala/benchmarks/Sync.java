package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.MadeChain;
import java.io.IOException;
import java.util.List;

/** Syncs a chain from a nodeos peer, from genesis. The time is the whole process's. */
record Sync(Workshop workshop, MadeChain chain) implements Benchmark {
  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    try (NodeProcess peer = workshop.node(workshop.nodeos());
        NodeProcess node = workshop.node(contender)) {
      peer.copyLog(chain);
      peer.start("");
      return List.of(
          Figure.rate(
              "Sync of transfers from a nodeos peer",
              "transactions",
              chain.transactions(),
              node.runTo(chain, "--p2p-peer-address 127.0.0.1:" + peer.p2pPort)));
    }
  }
}
