package dev.nyala.testing.simulation;

import dev.nyala.chain.block.ParallelExecution;
import dev.nyala.chain.block.Workers;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.node.Host;
import dev.nyala.p2p.wire.Transport;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Digest;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Gives a node the threads of a simulated process, and its place on the simulated network. */
record SimulatedHost(NodeProcess process, Transport transport, Digest newNodeId) implements Host {
  @Override
  public ChainRuntime chainRuntime() {
    return new ChainRuntime(
        process.newLoop(),
        process.newLoop(),
        pool("chain", 2),
        2,
        new ParallelExecution(Workers.on(process.nowOrLater(), 3)),
        process::fail);
  }

  /** Two threads are enough to reorder tasks. */
  @Override
  public Executor pool(String name, int threads) {
    List<EventLoop> loops = Stream.generate(process::newLoop).limit(Math.min(threads, 2)).toList();
    var turn = new AtomicInteger();
    return task -> loops.get(turn.incrementAndGet() % loops.size()).execute(task);
  }

  @Override
  public Transport transport(Executor helpers) {
    return transport;
  }
}
