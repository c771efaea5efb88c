package dev.nyala.chainbase;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Decoded values of one checkpoint, shared by its views without a lock. Each key has one place, and
 * takes it from whatever was there. The next checkpoint gets a new cache.
 */
final class ReadCache {
  private static final int BYTES_PER_PLACE = 512;
  private static final int PLACES_MAX = 1 << 20;

  /** A look-up's result; the value is null if the checkpoint lacks the key. */
  record Hit(int space, Key key, @Nullable Object value, int weight) {}

  private final long revision;
  private final long budget;
  private final AtomicReferenceArray<@Nullable Hit> places;
  private final AtomicLong weight = new AtomicLong();

  ReadCache(long revision, long budget) {
    this.revision = revision;
    this.budget = budget;
    int count = Integer.highestOneBit(Math.clamp(budget / BYTES_PER_PLACE, 1, PLACES_MAX));
    places = new AtomicReferenceArray<>(count);
  }

  long revision() {
    return revision;
  }

  @Nullable Hit find(Index<?> index, Key key) {
    Hit hit = places.get(placeOf(index, key));
    return hit != null && hit.space() == index.ordinal() && hit.key().equals(key) ? hit : null;
  }

  void offer(Index<?> index, Key key, @Nullable Object value) {
    Hit hit = new Hit(index.ordinal(), key, value, index.entryWeight(key, value));
    // When the cache is full the old entry still goes, which makes room in time.
    Hit admitted = weight.get() + hit.weight() <= budget ? hit : null;
    Hit evicted = places.getAndSet(placeOf(index, key), admitted);
    weight.addAndGet(weightOf(admitted) - weightOf(evicted));
  }

  private int placeOf(Index<?> index, Key key) {
    return index.hash(key) & (places.length() - 1);
  }

  private static long weightOf(@Nullable Hit hit) {
    return hit == null ? 0 : hit.weight();
  }
}
