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
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decides which peer is asked for which irreversible blocks during a sync. Several peers each send
 * a range at once; blocks that come early are held, and handed out in order. A silent or slow peer
 * loses its range to another. It does no I/O: the caller sends its requests and tells it what
 * arrives.
 *
 * @param <B> a block
 */
public final class SyncPlan<B> {
  /** How often a peer's progress is checked. If it was silent or slow, it loses its range. */
  public static final Duration PATIENCE = Duration.ofSeconds(5);

  /**
   * Such a peer is skipped for {@link #PATIENCE}, doubled after each failure up to this many times.
   */
  private static final int MAX_DOUBLINGS = 6;

  /** A peer is slow if another that has its blocks is this many times as fast. */
  private static final int SLOWNESS = 4;

  /** A pace is in bytes a second. Each block counts this much more, so that empty ones count. */
  private static final int BLOCK_OVERHEAD_BYTES = 1_024;

  /** What is expected of a peer that has not been tried. */
  private static final long ASSUMED_PACE = 100 * BLOCK_OVERHEAD_BYTES;

  /** A single silence does not count against a peer: this node may have paused itself. */
  private static final int SILENCES_TOLERATED = 1;

  /**
   * While blocks of this many bytes wait their turn, only the peer that has the next one is read.
   */
  static final long MAX_HELD_BYTES = 64 << 20;

  /** The lower limit that applies while the chain has no room for the next block. */
  static final long MAX_SPARE_BYTES = 2 << 20;

  /** What to tell a peer: to send these blocks or, if {@code last} is 0, to stop. */
  public record Order(long peer, long first, long last) {}

  /** A block, and who sent it. */
  public record Held<B>(long peer, B block, int size, long weight) {}

  private static final class Source {
    long earliest;
    long irreversible;

    /** Its irreversible block by its last handshake, which does not say where its blocks begin. */
    long claimed;

    Instant shunnedUntil = Instant.EPOCH;

    /** Its range; idle while {@code next} is past {@code last}. */
    long next = 1;

    long last;
    boolean hasAnswered;

    /** When its progress was last checked. {@code brought} counts from then. */
    Instant watchedSince = Instant.EPOCH;

    long brought;
    long pace = ASSUMED_PACE;
    int failures;
    int silences;

    boolean isBusy() {
      return next <= last;
    }

    boolean has(long blockNum) {
      return earliest <= blockNum && blockNum <= irreversible;
    }

    boolean mayHave(long blockNum) {
      return earliest <= blockNum && blockNum <= claimed;
    }

    boolean isShunned(Instant now) {
      return now.isBefore(shunnedUntil);
    }

    boolean isFreeFor(long blockNum, Instant now) {
      return has(blockNum) && !isBusy() && !isShunned(now);
    }

    void watch(Instant now) {
      watchedSince = now;
      brought = 0;
    }

    void measure(Instant now) {
      pace = brought * 1_000 / Math.max(1, Duration.between(watchedSince, now).toMillis());
      watch(now);
    }
  }

  private final long span;
  private final int maxPeers;
  private final ToLongFunction<B> weigher;
  private final long maxHeldWeight;
  private final Map<Long, Source> sources = new LinkedHashMap<>();
  private final Map<Long, Held<B>> held = new HashMap<>();

  /** Ranges that were taken back from their peers: last block by first. */
  private final NavigableMap<Long, Long> gaps = new TreeMap<>();

  private boolean active;
  private long heldBytes;
  private long heldWeight;
  private long nextToHandOn;
  private long nextToAsk;

  /**
   * Makes a plan that is not yet active.
   *
   * @param weigher the heap that a block holds
   * @param maxHeldWeight has the effect of {@link #MAX_HELD_BYTES}, if it is reached first
   */
  public SyncPlan(long span, int maxPeers, ToLongFunction<B> weigher, long maxHeldWeight) {
    this.span = span;
    this.maxPeers = maxPeers;
    this.weigher = weigher;
    this.maxHeldWeight = maxHeldWeight;
  }

  public boolean isActive() {
    return active;
  }

  /** The highest irreversible block of any peer. */
  public long target() {
    return sources.values().stream().mapToLong(source -> source.claimed).max().orElse(0);
  }

  /** Notes the range of blocks that a peer says it has. */
  public void offer(long peer, long earliest, long irreversible) {
    Source source = sources.computeIfAbsent(peer, _ -> new Source());
    source.earliest = earliest;
    source.irreversible = irreversible;
    source.claimed = irreversible;
  }

  /**
   * Notes how far a peer has come. It may have pruned any block, so until it offers a range it is
   * asked only for a block that no other peer will bring.
   */
  public void claim(long peer, long irreversible) {
    sources.computeIfAbsent(peer, _ -> new Source()).claimed = irreversible;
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
    heldWeight = 0;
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
    source.hasAnswered = true;
    source.brought += size + BLOCK_OVERHEAD_BYTES;
    source.silences = 0;
    if (!source.isBusy()) {
      source.measure(now);
      source.failures = 0;
    }
    long weight = weigher.applyAsLong(block);
    held.put(blockNum, new Held<>(peer, block, size, weight));
    heldWeight += weight;
    heldBytes += size;
    return true;
  }

  /** The next block in order, if it has come. */
  public @Nullable Held<B> poll() {
    Held<B> next = held.remove(nextToHandOn);
    if (next != null) {
      nextToHandOn++;
      heldBytes -= next.size();
      heldWeight -= next.weight();
    }
    return next;
  }

  /** Whether a peer claims blocks and, asked again and again, sends none. */
  public boolean isMute(long peer) {
    Source source = sources.get(peer);
    return source != null && source.silences > SILENCES_TOLERATED;
  }

  public boolean mayRead(long peer) {
    Source source = sources.get(peer);
    if (source == null || !source.isBusy() || source.next == nextToHandOn) {
      return true;
    }
    // Keep reading a peer until its first block comes, or we could not tell whether it is silent.
    boolean isSpare = source.hasAnswered && held.containsKey(nextToHandOn);
    return heldWeight < maxHeldWeight && heldBytes < (isSpare ? MAX_SPARE_BYTES : MAX_HELD_BYTES);
  }

  /**
   * Moves on from slow peers and gives idle ones work. The plan ends when no peer has the next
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
            source.watch(now);
          } else if (source.isBusy() && now.isAfter(source.watchedSince.plus(PATIENCE))) {
            judge(peer, source, now, orders);
          }
        });
    while (assignNext(now, orders)) {
      // Each round gives one range out.
    }
    active = held.containsKey(nextToHandOn) || sources.values().stream().anyMatch(Source::isBusy);
    return orders;
  }

  private void judge(long peer, Source source, Instant now, List<Order> orders) {
    boolean wasSilent = source.brought == 0;
    source.measure(now);
    if (wasSilent || isOutpaced(source, now)) {
      source.silences += wasSilent ? 1 : 0;
      source.shunnedUntil =
          now.plus(PATIENCE.multipliedBy(1L << Math.min(source.failures++, MAX_DOUBLINGS)));
      cancel(peer, source, orders);
    }
  }

  private boolean isOutpaced(Source source, Instant now) {
    return sources.values().stream()
        .anyMatch(
            other ->
                other.mayHave(source.next)
                    && !other.isShunned(now)
                    && other.pace > SLOWNESS * source.pace);
  }

  private boolean assignNext(Instant now, List<Order> orders) {
    long first = gaps.isEmpty() ? nextToAsk : gaps.firstKey();
    boolean isUrgent = first == nextToHandOn;
    if (!isUrgent
        && (first >= nextToHandOn + span * (maxPeers + 1)
            || sources.values().stream().filter(Source::isBusy).count() >= maxPeers)) {
      return false;
    }
    // The next block holds up all the others, so a peer may be taken off a later range to fetch it.
    Map.Entry<Long, Source> chosen =
        sources.entrySet().stream()
            .filter(
                entry ->
                    isUrgent
                        ? entry.getValue().mayHave(first)
                        : entry.getValue().isFreeFor(first, now))
            .min(
                Comparator.comparing(
                        (Map.Entry<Long, Source> entry) -> entry.getValue().isShunned(now))
                    .thenComparingInt(entry -> entry.getValue().failures)
                    .thenComparing(entry -> !entry.getValue().has(first))
                    .thenComparing(entry -> entry.getValue().isBusy())
                    .thenComparingLong(entry -> -entry.getValue().pace))
            .orElse(null);
    if (chosen == null) {
      return false;
    }
    Source source = chosen.getValue();
    Long gapEnd = gaps.remove(first);
    cancel(chosen.getKey(), source, orders);
    source.next = first;
    source.hasAnswered = false;
    source.last = Math.min(source.claimed, gapEnd != null ? gapEnd : first + span - 1);
    source.watch(now);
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
