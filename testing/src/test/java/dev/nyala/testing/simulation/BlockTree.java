package dev.nyala.testing.simulation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import java.util.HashMap;
import java.util.Map;

/**
 * Every block that any node has accepted, on every fork. It answers from the headers' links alone,
 * so that the referee does not lean on the rules it checks.
 */
final class BlockTree {
  private final Map<Digest, SignedBlock> blocks = new HashMap<>();

  /** Returns whether the block is new. */
  @CanIgnoreReturnValue
  boolean add(SignedBlock block) {
    return blocks.putIfAbsent(block.id(), block) == null;
  }

  SignedBlock get(Digest id) {
    return blocks.get(id);
  }

  SignedBlock ancestor(SignedBlock block, long blockNum) {
    while (block.blockNum() > blockNum) {
      block = blocks.get(block.previous());
    }
    return block;
  }

  /** A block counts as its own descendant. */
  boolean descends(SignedBlock block, SignedBlock from) {
    return ancestor(block, from.blockNum()).id().equals(from.id());
  }
}
