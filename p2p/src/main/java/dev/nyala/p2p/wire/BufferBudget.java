package dev.nyala.p2p.wire;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.Set;

/** Bounds the buffers of all connections together, at the cost of those that hold the most. */
final class BufferBudget {
  /** A connection. */
  interface Holder {
    long bufferedBytes();

    /** Gives its buffers up, and closes. */
    void evict();
  }

  private final long maxBytes;
  private final Set<Holder> holders = new LinkedHashSet<>();

  BufferBudget(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** For a holder whose buffers are large and have grown. It counts until it is forgotten. */
  void onGrown(Holder grown) {
    holders.add(grown);
    while (holders.stream().mapToLong(Holder::bufferedBytes).sum() > maxBytes) {
      Holder largest = Collections.max(holders, Comparator.comparingLong(Holder::bufferedBytes));
      forget(largest);
      largest.evict();
    }
  }

  void forget(Holder holder) {
    holders.remove(holder);
  }
}
