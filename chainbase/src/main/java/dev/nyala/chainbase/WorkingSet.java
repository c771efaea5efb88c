package dev.nyala.chainbase;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys that the writer has used lately, in a hash table of mutable slots.
 *
 * <p>It mirrors the writer's current state, wherever that state is kept, so it passes from a layer
 * to the next one and checkpoints do not concern it. Reading or writing a hot row goes no further.
 */
final class WorkingSet {
  private static final int EVICTION_STEPS = 32;

  /** What the writer knows of one index besides its slots. */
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
    for (CachedEntry slot = buckets[hash & (buckets.length - 1)];
        slot != null;
        slot = slot.nextInBucket) {
      // Equal keys have equal hashes only within one index.
      if (slot.hash == hash && slot.key.equals(key)) {
        slot.used = true;
        return slot;
      }
    }
    return null;
  }

  /** Adds the slot of a key that has none. */
  CachedEntry add(Index<?> index, Key key, @Nullable Object value) {
    CachedEntry slot = new CachedEntry(index, key, value);
    if (count >= buckets.length / 2) {
      grow();
    }
    link(slot);
    count++;
    weigh(slot);
    noteIfOffHeap(slot);
    return slot;
  }

  /** Changes the value of a slot, which pins it until it is clean and has no write. */
  void set(CachedEntry slot, @Nullable Object value) {
    slot.value = value;
    noteIfOffHeap(slot);
    if (!slot.dirty) {
      slot.dirty = true;
      notes(slot.index).dirty.add(slot);
      weight -= slot.weight;
      slot.weight = 0;
    }
  }

  /** Notes that the layer's tree now agrees with a slot. */
  void markClean(CachedEntry slot) {
    slot.dirty = false;
    if (slot.write != null) {
      return;
    }
    if (slot.value == null) {
      notes(slot.index).gaps.reopen(slot.key);
      evict(slot);
    } else {
      weigh(slot);
    }
  }

  /** Unpins a slot of a layer that has been sealed. */
  void settle(KeyWrite write) {
    CachedEntry slot = write.slot;
    slot.write = null;
    slot.flushed = false;
    // Most keys that come or go, such as transactions' ids, are not wanted again soon. Their slots
    // would crowd out the hot rows, and outlive the young heap.
    if (slot.value == null || write.original == null || weight > budget) {
      evict(slot);
    } else {
      weigh(slot);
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
      CachedEntry slot = buckets[hand];
      buckets[hand] = null;
      while (slot != null) {
        CachedEntry next = slot.nextInBucket;
        if (slot.used || slot.isPinned()) {
          slot.used = false;
          link(slot);
        } else {
          uncount(slot);
        }
        slot = next;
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

  /** Returns the slots of an index that were written since its last flush. */
  List<CachedEntry> dirtySlots(int ordinal) {
    IndexNotes found = notes[ordinal];
    return found == null ? List.of() : found.dirty;
  }

  long weight() {
    return weight;
  }

  private void weigh(CachedEntry slot) {
    slot.weight = slot.index.entryWeight(slot.key, slot.value);
    weight += slot.weight;
  }

  private void noteIfOffHeap(CachedEntry slot) {
    MemorySegment payload = slot.offHeap ? null : slot.index.largePayload(slot.value);
    if (payload != null && payload.isNative()) {
      slot.offHeap = true;
      offHeap.add(slot);
    }
  }

  @SuppressWarnings("ReferenceEquality") // A slot is a cell, not a value.
  private void evict(CachedEntry slot) {
    int bucket = slot.hash & (buckets.length - 1);
    CachedEntry before = null;
    for (CachedEntry each = buckets[bucket];
        each != null;
        before = each, each = each.nextInBucket) {
      if (each == slot) {
        if (before == null) {
          buckets[bucket] = slot.nextInBucket;
        } else {
          before.nextInBucket = slot.nextInBucket;
        }
        uncount(slot);
        return;
      }
    }
  }

  private void uncount(CachedEntry slot) {
    count--;
    weight -= slot.weight;
    if (slot.offHeap) {
      offHeap.remove(slot);
    }
  }

  private void grow() {
    @Nullable CachedEntry[] old = buckets;
    buckets = new CachedEntry[2 * old.length];
    for (CachedEntry head : old) {
      for (CachedEntry slot = head; slot != null; ) {
        CachedEntry next = slot.nextInBucket;
        link(slot);
        slot = next;
      }
    }
  }

  private void link(CachedEntry slot) {
    int bucket = slot.hash & (buckets.length - 1);
    slot.nextInBucket = buckets[bucket];
    buckets[bucket] = slot;
  }
}
