package dev.nyala.chainbase;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys that the writer has used lately, in a hash table of mutable entries.
 *
 * <p>It mirrors the writer's current state, wherever that state is kept, so it passes from a layer
 * to the next one and checkpoints do not concern it. Reading or writing a hot row goes no further.
 */
final class WorkingSet {
  private static final int EVICTION_STEPS = 32;

  /** What the writer knows of one index besides its entries. */
  static final class IndexNotes {
    final List<CachedEntry> dirty = new ArrayList<>();
    final EmptyRanges gaps = new EmptyRanges();

    /** No key is above this one, so a rising id needs no search. Null until it is needed. */
    @Nullable Key upperBound;

    /** Likewise for the checkpoint of revision {@link #storedRevision} alone. */
    Key storedBound = Key.EMPTY;

    long storedRevision = -1;

    /** Where the last search ended, and how many in a row went on from the one before. */
    @Nullable Key lastFound;

    int steps;

    void noteArrival(Key key, long heapBase) {
      gaps.thin(heapBase);
      gaps.fill(key);
      if (upperBound != null && upperBound.isBelow(key)) {
        upperBound = key;
      }
    }
  }

  private final long budget;
  private final @Nullable IndexNotes[] notes;
  private final Set<CachedEntry> offHeap = new HashSet<>();
  private @Nullable CachedEntry[] buckets = new CachedEntry[64];
  private int count;
  private long weight;
  private int hand;

  WorkingSet(Schema schema, long budget) {
    this.budget = budget;
    notes = new IndexNotes[schema.indices().size()];
  }

  @Nullable CachedEntry find(Index<?> index, Key key) {
    int hash = index.hash(key);
    for (CachedEntry entry = buckets[hash & (buckets.length - 1)];
        entry != null;
        entry = entry.nextInBucket) {
      // Equal keys have equal hashes only within one index.
      if (entry.hash == hash && entry.key.equals(key)) {
        entry.used = true;
        return entry;
      }
    }
    return null;
  }

  /** Adds the entry of a key that has none. */
  CachedEntry add(Index<?> index, Key key, @Nullable Object value) {
    CachedEntry entry = new CachedEntry(index, key, value);
    if (count >= buckets.length / 2) {
      grow();
    }
    link(entry);
    count++;
    weigh(entry);
    noteIfOffHeap(entry);
    return entry;
  }

  /** Changes the value of an entry, which pins it until it is clean and has no write. */
  void set(CachedEntry entry, @Nullable Object value) {
    entry.value = value;
    noteIfOffHeap(entry);
    if (!entry.dirty) {
      entry.dirty = true;
      notes(entry.index).dirty.add(entry);
      weight -= entry.weight;
      entry.weight = 0;
    }
  }

  /** Notes that the layer's tree now agrees with an entry. */
  void markClean(CachedEntry entry) {
    entry.dirty = false;
    if (entry.write != null) {
      return;
    }
    if (entry.value == null) {
      notes(entry.index).gaps.reopen(entry.key);
      evict(entry);
    } else {
      weigh(entry);
    }
  }

  /** Unpins an entry of a layer that has been sealed. */
  void settle(KeyWrite write) {
    CachedEntry entry = write.entry;
    entry.write = null;
    entry.flushed = false;
    // Most keys that come or go, such as transactions' ids, are not wanted again soon. Their
    // entries
    // would crowd out the hot rows, and outlive the young heap.
    if (entry.value == null || write.original == null || weight > budget) {
      evict(entry);
    } else {
      weigh(entry);
    }
  }

  /** Drops the rows whose payloads are in the store's memory, or would keep a scratch file. */
  void endLayer() {
    List.copyOf(offHeap).forEach(this::evict);
  }

  /** Second-chance eviction, a few buckets at a time so that no transaction meets a long pause. */
  void trim() {
    if (weight <= budget) {
      return;
    }
    long steps = Math.min(EVICTION_STEPS + (weight - budget) / 8, 2L * buckets.length);
    for (; steps > 0 && weight > budget; steps--) {
      hand = (hand + 1) & (buckets.length - 1);
      CachedEntry entry = buckets[hand];
      buckets[hand] = null;
      while (entry != null) {
        CachedEntry next = entry.nextInBucket;
        if (entry.used || entry.isPinned()) {
          entry.used = false;
          link(entry);
        } else {
          uncount(entry);
        }
        entry = next;
      }
    }
  }

  IndexNotes notes(Index<?> index) {
    IndexNotes found = notes[index.ordinal()];
    if (found == null) {
      found = new IndexNotes();
      notes[index.ordinal()] = found;
    }
    return found;
  }

  /** Returns the entries of an index that were written since its last flush. */
  List<CachedEntry> dirtyEntries(int ordinal) {
    IndexNotes found = notes[ordinal];
    return found == null ? List.of() : found.dirty;
  }

  long weight() {
    return weight;
  }

  private void weigh(CachedEntry entry) {
    entry.weight = entry.index.entryWeight(entry.key, entry.value);
    weight += entry.weight;
  }

  private void noteIfOffHeap(CachedEntry entry) {
    MemorySegment payload = entry.offHeap ? null : entry.index.largePayload(entry.value);
    if (payload != null && payload.isNative()) {
      entry.offHeap = true;
      offHeap.add(entry);
    }
  }

  @SuppressWarnings("ReferenceEquality") // An entry is a cell, not a value.
  private void evict(CachedEntry entry) {
    int bucket = entry.hash & (buckets.length - 1);
    CachedEntry before = null;
    for (CachedEntry each = buckets[bucket];
        each != null;
        before = each, each = each.nextInBucket) {
      if (each == entry) {
        if (before == null) {
          buckets[bucket] = entry.nextInBucket;
        } else {
          before.nextInBucket = entry.nextInBucket;
        }
        uncount(entry);
        return;
      }
    }
  }

  private void uncount(CachedEntry entry) {
    count--;
    weight -= entry.weight;
    if (entry.offHeap) {
      offHeap.remove(entry);
    }
  }

  private void grow() {
    @Nullable CachedEntry[] old = buckets;
    buckets = new CachedEntry[2 * old.length];
    for (CachedEntry head : old) {
      for (CachedEntry entry = head; entry != null; ) {
        CachedEntry next = entry.nextInBucket;
        link(entry);
        entry = next;
      }
    }
  }

  private void link(CachedEntry entry) {
    int bucket = entry.hash & (buckets.length - 1);
    entry.nextInBucket = buckets[bucket];
    buckets[bucket] = entry;
  }
}
