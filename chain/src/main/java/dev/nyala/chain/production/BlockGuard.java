package dev.nyala.chain.production;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Has the last word on this node's blocks, where other nodes hold the same keys. The defaults are
 * for a node that signs alone. Called on the chain's loop.
 */
public interface BlockGuard {
  BlockGuard NONE = new BlockGuard() {};

  /** Why this node is not to start a block now; empty if it may. */
  default Optional<String> objection() {
    return Optional.empty();
  }

  /** What has been signed in each producer's name, here or elsewhere. */
  default Map<Name, Watermark> watermarks() {
    return Map.of();
  }

  /**
   * Whether a signed block may be published. The chain waits for the answer, so it must come soon.
   */
  default CompletableFuture<Boolean> approve(SignedBlock block) {
    return CompletableFuture.completedFuture(true);
  }

  /** A key gave no signature for a block. */
  default void onSigningFailed() {}
}
