package dev.nyala.chain.production;

import java.util.concurrent.CompletableFuture;

/** Whoever builds a node's blocks. It is made before the chain catches up, and started after. */
public interface BlockMaker extends ProducerControls {
  void start();

  /** Completes once no further block will be started. */
  CompletableFuture<?> stop();
}
