package dev.nyala.testing.simulation;

/** What must hold in every simulation. */
enum Invariant {
  /** No two nodes finalize different blocks. */
  ONE_FINAL_CHAIN,
  /** No producer signs two blocks for one slot, nor under DPoS confirms two of one height. */
  NO_CONFLICTING_BLOCKS,
  /**
   * An honest finalizer votes for ever later blocks, and strongly only if it has not voted
   * elsewhere since the claimed block.
   */
  NO_CONFLICTING_VOTES,
  /** An honest finalizer leaves the branch of its lock only for a later certificate. */
  LOCKS_ARE_KEPT,
  EQUAL_HEADS_HAVE_EQUAL_HASHES,
  /** What a node has reported as final, it has after any restart. */
  NOTHING_FINAL_IS_LOST,
  /** Every producer is honest, so every block is valid. */
  NO_BLOCK_IS_REJECTED,
  A_RESTART_WORKS,
  NO_NODE_FAILS,
  FINALITY_RESUMES
}
