package dev.nyala.chain.control;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.Digest;

/** A block of the fork tree as it stood when it was looked up, for use outside the tree's lock. */
record ForkEntry(BlockState state, ForkBlock contents) {
  Digest id() {
    return state.id();
  }

  long blockNum() {
    return state.blockNum();
  }
}
