package dev.nyala.failover.group;

import dev.nyala.protocol.Bytes;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The node that a {@link Group} member signs for. Called on the group's loop; nothing may block.
 */
public interface LocalNode {
  /**
   * How the node is doing.
   *
   * @param hindrance what would keep it from producing if it were the signer
   * @param isProducing whether it has started a block that it has not yet published or given up
   */
  record Condition(Optional<String> hindrance, long headNum, boolean isProducing) {}

  /** False for a witness. */
  boolean holdsKeys();

  /** What the node's own files say that its keys have signed. */
  Change.Join ownRecords();

  /** Answered by the thread that produces blocks, so that no answer shows that it is stuck. */
  CompletableFuture<Condition> condition();

  /** The group has accepted a block that this node may lack, and should publish. */
  void onBlock(Bytes packed);

  /** This node has become the signer, or may sign again. */
  void onMaySign();

  /** The group's safety records have changed. They cover all that {@link #ownRecords} held. */
  void onSafetyChanged();
}
