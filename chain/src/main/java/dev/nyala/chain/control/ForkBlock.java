package dev.nyala.chain.control;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.protocol.block.SignedBlock;
import org.jspecify.annotations.Nullable;

/**
 * What the fork tree keeps with a block's consensus state. While finality stalls, an old block
 * keeps neither its body ({@link BlockBodies}) nor the state after it ({@link HeadBranch}).
 */
final class ForkBlock {
  private final boolean knownFinal;
  private final int packedSize;
  private volatile @Nullable SignedBlock body;
  private volatile @Nullable BlockKeys keys;

  // Set before this object is shared, then touched on the chain's loop only.
  private boolean needsKeys;
  private @Nullable StateRoot root;

  ForkBlock(@Nullable SignedBlock body, boolean knownFinal, @Nullable BlockKeys keys) {
    this.body = body;
    this.knownFinal = knownFinal;
    this.keys = keys;
    packedSize = body == null ? 0 : body.packedSize();
    needsKeys = keys != null;
  }

  /** A block that needs no execution. One that the node starts from comes without its body. */
  static ForkBlock executed(@Nullable SignedBlock body, StateRoot root) {
    var contents = new ForkBlock(body, false, null);
    contents.markExecuted(root);
    return contents;
  }

  @Nullable SignedBlock bodyIfKept() {
    return body;
  }

  int packedSize() {
    return packedSize;
  }

  /** Any thread, once the block is on disk. */
  void dropBody() {
    body = null;
    keys = null;
  }

  boolean isKnownFinal() {
    return knownFinal;
  }

  /** False when authorizations need no check, or no second one. */
  boolean needsKeys() {
    return needsKeys;
  }

  /** The keys that signed its transactions. They are dropped together with the body. */
  @Nullable BlockKeys keysIfKept() {
    return keys;
  }

  @Nullable StateRoot rootIfKept() {
    return root;
  }

  StateRoot root() {
    return requireNonNull(root, "the state after the block is not at hand");
  }

  void dropRoot() {
    root = null;
  }

  void markExecuted(StateRoot root) {
    this.root = root;
    keys = null;
    needsKeys = false;
  }
}
