package dev.nyala.p2p;

import java.util.HashMap;
import java.util.Map;

/** The {@link HeapWeight} of what waits here, by the peer that sent it, even one that has left. */
final class SharedBudget {
  /** So small a part that every peer may have one beyond the budget. */
  private static final int SMALL_PARTS = 32;

  private final long limit;
  private final Map<Long, Long> byPeer = new HashMap<>();
  private long total;

  SharedBudget(long limit) {
    this.limit = limit;
  }

  void take(long peer, long weight) {
    total += weight;
    byPeer.merge(peer, weight, (held, more) -> held + more == 0 ? null : held + more);
  }

  void release(long peer, long weight) {
    take(peer, -weight);
  }

  /** Whether the peer would hold no more than is free now, which leaves room for the others. */
  boolean isFairShare(long peer, long weight) {
    return byPeer.getOrDefault(peer, 0L) + weight <= limit - total;
  }

  /** Whether the budget is used up, and this peer has a part in that. */
  boolean isOverdrawnBy(long peer) {
    return total >= limit && byPeer.containsKey(peer);
  }

  /** Anything while some of the budget is left, and after that only what is small. */
  boolean admits(long weight) {
    return total < limit || weight <= limit / SMALL_PARTS;
  }
}
