package dev.nyala.node;

import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.p2p.wire.Transport;
import dev.nyala.protocol.Digest;
import java.util.concurrent.Executor;

/**
 * The threads and the network that a {@link NodeCore} runs on: the operating system's, or those of
 * the simulator. The host closes what it hands out.
 */
public interface Host {
  ChainRuntime chainRuntime();

  /** What a task throws stops the node. */
  Executor pool(String name, int threads);

  /** {@code helpers} take the work that would block the network's thread. */
  Transport transport(Executor helpers);

  /** A random id, by which peers tell this node from others. */
  Digest newNodeId();
}
