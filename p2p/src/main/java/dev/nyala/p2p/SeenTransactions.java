package dev.nyala.p2p;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Digest;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.Set;

/** The transactions that have passed lately, and the peers that have each. */
final class SeenTransactions {
  /** Ten seconds of 25,000 transactions a second. */
  private static final int MAX_IDS = 250_000;

  private static final int ID_WEIGHT = 240;
  private static final int HOLDER_WEIGHT = 56;

  private record Seen(Instant expires, Set<Long> holders) {}

  private final InstantSource clock;
  private final Duration lifetime;
  private final long maxWeight;

  /** Oldest first. */
  private final SequencedMap<Digest, Seen> seen = new LinkedHashMap<>();

  private long holderCount;

  SeenTransactions(InstantSource clock, Duration lifetime, long maxWeight) {
    this.clock = clock;
    this.lifetime = lifetime;
    this.maxWeight = maxWeight;
  }

  boolean contains(Digest id) {
    return seen.containsKey(id);
  }

  /** Returns false if the peer was known to have it. */
  @CanIgnoreReturnValue
  boolean addHolder(Digest id, long peer) {
    boolean isNew =
        seen.computeIfAbsent(id, _ -> new Seen(clock.instant().plus(lifetime), new HashSet<>(4)))
            .holders()
            .add(peer);
    if (isNew) {
      holderCount++;
    }
    return isNew;
  }

  void forgetOld() {
    Instant now = clock.instant();
    while (!seen.isEmpty()
        && (isOverfull() || seen.firstEntry().getValue().expires().isBefore(now))) {
      holderCount -= seen.pollFirstEntry().getValue().holders().size();
    }
  }

  private boolean isOverfull() {
    return seen.size() > MAX_IDS
        || (long) ID_WEIGHT * seen.size() + HOLDER_WEIGHT * holderCount > maxWeight;
  }
}
