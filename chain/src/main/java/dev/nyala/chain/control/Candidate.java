package dev.nyala.chain.control;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.BlockKeys;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.protocol.block.SignedBlock;
import org.jspecify.annotations.Nullable;

/** What the fork tree keeps with a block's consensus state. */
final class Candidate {
  private final @Nullable SignedBlock block;
  private final boolean knownFinal;

  // Set before the candidate is shared, then touched on the chain's loop only.
  private @Nullable BlockKeys keys;
  private @Nullable StateRoot root;

  Candidate(@Nullable SignedBlock block, boolean knownFinal, @Nullable BlockKeys keys) {
    this.block = block;
    this.knownFinal = knownFinal;
    this.keys = keys;
  }

  /** A block that needs no execution. One that the node starts from comes without its body. */
  static Candidate executed(@Nullable SignedBlock block, StateRoot root) {
    var candidate = new Candidate(block, false, null);
    candidate.markExecuted(root);
    return candidate;
  }

  @Nullable SignedBlock blockIfKept() {
    return block;
  }

  SignedBlock block() {
    return requireNonNull(block, "only the block that the node starts from has no body");
  }

  boolean isKnownFinal() {
    return knownFinal;
  }

  /** The signers of its transactions; null when authorizations need no check, or no second one. */
  @Nullable BlockKeys keys() {
    return keys;
  }

  StateRoot root() {
    return requireNonNull(root, "the block has not been executed");
  }

  void markExecuted(StateRoot root) {
    this.root = root;
    keys = null;
  }
}
