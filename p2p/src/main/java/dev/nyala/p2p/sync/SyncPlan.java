package dev.nyala.p2p.sync;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Fetches irreversible blocks in ranges from several peers at once, and hands them on in order.
 *
 * @param <B> a block
 */
public final class SyncPlan<B> {
  /**
   * A peer that brings no block for this long loses its range, and is passed over for as long again
   * if others can serve.
   */
  public static final Duration PATIENCE = Duration.ofSeconds(5);

  /**
   * While blocks of this many bytes wait their turn, only the peer that has the next one is read.
   */
  static final long MAX_HELD_BYTES = 64 << 20;

  /** What to tell a peer: to send these blocks or, if {@code last} is 0, to stop. */
  public record Order(long peer, long first, long last) {}

  /** A block, and who sent it. */
  public record Held<B>(long peer, B block, int size) {}

  private static final class Source {
    long earliest;
    long irreversible;
    Instant shunnedUntil = Instant.EPOCH;

    /** Its range; idle while {@code next} is past {@code last}. */
    long next = 1;

    long last;
    Instant lastProgress = Instant.EPOCH;

    boolean isBusy() {
      return next <= last;
    }
  }

  private final long span;
  private final int maxPeers;
  private final Map<Long, Source> sources = new LinkedHashMap<>();
  private final Map<Long, Held<B>> held = new HashMap<>();

  /** Ranges that were taken back from their peers: last block by first. */
  private final NavigableMap<Long, Long> gaps = new TreeMap<>();

  private boolean active;
  private long heldBytes;
  private long nextToHandOn;
  private long nextToAsk;

  public SyncPlan(long span, int maxPeers) {
    this.span = span;
    this.maxPeers = maxPeers;
  }

  public boolean isActive() {
    return active;
  }

  /** The highest irreversible block of any peer. */
  public long target() {
    return sources.values().stream().mapToLong(source -> source.irreversible).max().orElse(0);
  }

  /** Notes the blocks that a peer has; an earliest block of 0 leaves what was known. */
  public void offer(long peer, long earliest, long irreversible) {
    Source source = sources.computeIfAbsent(peer, _ -> new Source());
    source.earliest = earliest == 0 ? source.earliest : earliest;
    source.irreversible = irreversible;
  }

  public void remove(long peer) {
    Source source = sources.remove(peer);
    if (source != null) {
      takeBack(source);
    }
  }

  /** Forgets all that was asked for, and begins at this block. */
  public List<Order> restart(long first) {
    var orders = new ArrayList<Order>();
    sources.forEach((peer, source) -> cancel(peer, source, orders));
    gaps.clear();
    held.clear();
    heldBytes = 0;
    nextToHandOn = first;
    nextToAsk = first;
    active = true;
    return orders;
  }

  /** Returns false for a block that was not the next one expected of this peer. */
  public boolean receive(long peer, long blockNum, B block, int size, Instant now) {
    Source source = sources.get(peer);
    if (source == null || !source.isBusy() || source.next != blockNum) {
      return false;
    }
    source.next++;
    source.lastProgress = now;
    held.put(blockNum, new Held<>(peer, block, size));
    heldBytes += size;
    return true;
  }

  /** The next block in order, if it has come. */
  public @Nullable Held<B> poll() {
    Held<B> next = held.remove(nextToHandOn);
    if (next != null) {
      nextToHandOn++;
      heldBytes -= next.size();
    }
    return next;
  }

  public boolean mayRead(long peer) {
    Source source = sources.get(peer);
    return heldBytes < MAX_HELD_BYTES
        || source == null
        || !source.isBusy()
        || source.next == nextToHandOn;
  }

  /**
   * Moves on from silent peers and gives idle ones work. The plan ends when no peer has the next
   * block.
   */
  public List<Order> advance(Instant now) {
    var orders = new ArrayList<Order>();
    if (!active) {
      return orders;
    }
    sources.forEach(
        (peer, source) -> {
          if (!mayRead(peer)) {
            source.lastProgress = now;
          } else if (source.isBusy() && now.isAfter(source.lastProgress.plus(PATIENCE))) {
            source.shunnedUntil = now.plus(PATIENCE);
            cancel(peer, source, orders);
          }
        });
    while (assignNext(now, orders)) {
      // Each round gives one range out.
    }
    active = held.containsKey(nextToHandOn) || sources.values().stream().anyMatch(Source::isBusy);
    return orders;
  }

  private boolean assignNext(Instant now, List<Order> orders) {
    long first = gaps.isEmpty() ? nextToAsk : gaps.firstKey();
    boolean isUrgent = first == nextToHandOn;
    if (!isUrgent
        && (first >= nextToHandOn + span * (maxPeers + 1)
            || sources.values().stream().filter(Source::isBusy).count() >= maxPeers)) {
      return false;
    }
    // The block that all others wait for may take a peer off a later range.
    Map.Entry<Long, Source> chosen =
        sources.entrySet().stream()
            .filter(
                entry ->
                    entry.getValue().earliest <= first && first <= entry.getValue().irreversible)
            .filter(
                entry ->
                    isUrgent
                        || (!entry.getValue().isBusy()
                            && !now.isBefore(entry.getValue().shunnedUntil)))
            .min(
                Comparator.comparing(
                        (Map.Entry<Long, Source> entry) ->
                            now.isBefore(entry.getValue().shunnedUntil))
                    .thenComparing(entry -> entry.getValue().isBusy())
                    .thenComparing(entry -> entry.getValue().lastProgress))
            .orElse(null);
    if (chosen == null) {
      return false;
    }
    Source source = chosen.getValue();
    Long gapEnd = gaps.remove(first);
    cancel(chosen.getKey(), source, orders);
    source.next = first;
    source.last = Math.min(source.irreversible, gapEnd != null ? gapEnd : first + span - 1);
    source.lastProgress = now;
    if (gapEnd == null) {
      nextToAsk = source.last + 1;
    } else if (source.last < gapEnd) {
      gaps.put(source.last + 1, gapEnd);
    }
    orders.add(new Order(chosen.getKey(), first, source.last));
    return true;
  }

  private void cancel(long peer, Source source, List<Order> orders) {
    if (source.isBusy()) {
      takeBack(source);
      orders.add(new Order(peer, 0, 0));
    }
  }

  private void takeBack(Source source) {
    if (source.isBusy()) {
      gaps.put(source.next, source.last);
    }
    source.last = 0;
  }
}
