package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.Contracts;
import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import java.io.IOException;
import java.nio.file.Path;

/** What the benchmarks are made from, and where they may write. */
record Workshop(Path folder, Contracts contracts, Contender nodeos) {
  MadeChain chain(Workload workload, int scale) throws IOException {
    return workload.chain(folder, contracts, scale);
  }

  NodeProcess node(Contender contender) throws IOException {
    return NodeProcess.under(folder, contender);
  }
}
