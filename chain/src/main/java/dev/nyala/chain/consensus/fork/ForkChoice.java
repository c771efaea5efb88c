package dev.nyala.chain.consensus.fork;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;

/**
 * Orders blocks from worse to better. Under DPoS a child can be worse than its parent: when a
 * smaller schedule takes over, the irreversible number falls until its producers have caught up.
 */
final class ForkChoice {
  private ForkChoice() {}

  /** Ties go to the higher id, and any block that leads to Savanna beats all that do not. */
  static int compare(BlockState one, BlockState other) {
    SavannaState first = one.leadsToSavanna() ? one.finality() : null;
    SavannaState second = other.leadsToSavanna() ? other.finality() : null;
    int order;
    if (first != null && second != null) {
      order = compareSavanna(first, second);
    } else if (first == null && second == null) {
      order = compareDpos(one, other);
    } else {
      order = first != null ? 1 : -1;
    }
    return order != 0 ? order : one.id().compareTo(other.id());
  }

  private static int compareDpos(BlockState one, BlockState other) {
    int order = Long.compare(one.irreversibleNum(), other.irreversibleNum());
    return order != 0 ? order : Long.compare(one.blockNum(), other.blockNum());
  }

  /** Length plays no part, so a shorter branch can win. */
  private static int compareSavanna(SavannaState one, SavannaState other) {
    int order = one.core().claimedTimestamp().compareTo(other.core().claimedTimestamp());
    return order != 0 ? order : one.timestamp().compareTo(other.timestamp());
  }
}
