package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.MadeChain;
import java.io.IOException;
import java.util.List;

/** Syncs a chain from a nodeos peer, from genesis. The time is the whole process's. */
record Sync(Workshop workshop, MadeChain chain, NodeProcess peer) implements Benchmark {
  static Sync of(Workshop workshop, MadeChain chain) throws IOException, InterruptedException {
    NodeProcess peer = workshop.node(workshop.nodeos());
    try {
      peer.copyLog(chain);
      peer.start("");
    } catch (IOException | InterruptedException failure) {
      peer.close();
      throw failure;
    }
    return new Sync(workshop, chain, peer);
  }

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    try (NodeProcess node = workshop.node(contender)) {
      return List.of(
          Figure.rate(
              "Sync of transfers from a nodeos peer",
              "transactions",
              chain.transactions(),
              node.runTo(chain, "--p2p-peer-address 127.0.0.1:" + peer.p2pPort)));
    }
  }

  @Override
  public void close() throws IOException {
    peer.close();
  }
}
